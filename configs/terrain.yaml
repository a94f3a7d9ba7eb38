# Visit sites among hills. The route goes round the steep one, and crosses the valley without diving into it.
version: 1
kind: visit
home: {lat: -35.363261, lon: 149.165230}
terrain_file: terrain.tif  # invented hills on the simulator's field: never fly a real aircraft by them
altitude_m: 40             # above the ground at each site
clearance_m: 25
ceiling_m: 120
sites:
  - {id: spring, x_m: 0, y_m: 900, radius_m: 20}
  - {id: mast, x_m: 520, y_m: 640, radius_m: 15, dwell_s: 5}
  - {id: hut, x_m: 680, y_m: 60, radius_m: 20}
