version: 1
kind: visit
home: {lat: -35.363261, lon: 149.165230}
altitude_m: 20
no_fly: [{x_m: 100, y_m: 0, radius_m: 30}]
sites:
  - {id: a, x_m: 200, y_m: 0, radius_m: 10, dwell_s: 10}
  - {id: b, x_m: 600, y_m: 0, radius_m: 10, dwell_s: 200}
  - {id: c, x_m: 900, y_m: 0, radius_m: 10, dwell_s: 500}
