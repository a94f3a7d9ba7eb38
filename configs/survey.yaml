# Photograph an L-shaped field, less its pond, keeping clear of a mast.
version: 1
kind: survey
home: {lat: -35.363261, lon: 149.165230}
gsd_cm: 1.2                 # or altitude_m
camera:                     # or just swath_m
  sensor_width_mm: 13.2
  focal_length_mm: 8.8
  image_width_px: 5472
  image_height_px: 3648
  front_overlap_pct: 70
  side_overlap_pct: 60
  min_interval_s: 2
sites:
  - id: field
    polygon:
      - {x_m: 30, y_m: 20}
      - {x_m: 330, y_m: 20}
      - {x_m: 330, y_m: 120}
      - {x_m: 130, y_m: 120}
      - {x_m: 130, y_m: 300}
      - {x_m: 30, y_m: 300}
    holes:
      - [{x_m: 200, y_m: 45}, {x_m: 270, y_m: 45}, {x_m: 270, y_m: 95}, {x_m: 200, y_m: 95}]
no_fly:
  - {id: mast, x_m: 85, y_m: 200, radius_m: 10}
