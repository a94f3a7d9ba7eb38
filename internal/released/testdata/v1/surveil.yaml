version: 1
kind: surveil
home: {lat: 47.4, lon: 8.5}
altitude_m: 30
sites:
  - {id: nest, x_m: 80, y_m: 0, radius_m: 10, dwell_s: 2}
