# Watch each region from its boundary, never enter any, and finish soonest.
version: 1
kind: surveil
home: {lat: -35.363261, lon: 149.165230}  # the simulator's field; leave it out to use the vehicle's position
altitude_m: 30
vehicle: {max_speed_mps: 8}
sites:
  - {id: paddock, x_m: 140, y_m: 30, radius_m: 40, dwell_s: 20}
  - {id: nest, x_m: 210, y_m: 230, radius_m: 30, dwell_s: 15}
  - id: yard
    dwell_s: 25
    polygon: [{x_m: -110, y_m: 170}, {x_m: -20, y_m: 170}, {x_m: -20, y_m: 210}, {x_m: -60, y_m: 210}, {x_m: -60, y_m: 260}, {x_m: -110, y_m: 260}]
no_fly:
  - polygon: [{x_m: 60, y_m: 120}, {x_m: 90, y_m: 120}, {x_m: 90, y_m: 270}, {x_m: 60, y_m: 270}]
  - {x_m: -30, y_m: 80, radius_m: 25}
fence: {x_m: 50, y_m: 120, radius_m: 300}
