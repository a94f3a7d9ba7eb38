version: 1
kind: corridor
home: {lat: 47.4, lon: 8.5}
altitude_m: 30
ideal: true
path: [{x_m: 0, y_m: 0}, {x_m: 300, y_m: 0}]
beacon_lead_m: 80
sites:
  - {id: weir, x_m: 150, y_m: 10, radius_m: 50, data_bytes: 90000, rate_bps: 40000}
