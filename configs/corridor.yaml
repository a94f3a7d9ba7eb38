# Fly along a power line, and slow down just enough to collect each node's data.
version: 1
kind: corridor
home: {lat: -35.363261, lon: 149.165230}  # the simulator's field; leave it out to use the vehicle's position
altitude_m: 30
path:
  - {x_m: 0, y_m: 0}
  - {x_m: 800, y_m: 0}
  - {x_m: 1150, y_m: 350}
beacon_lead_m: 80  # beacons are heard this far before a node's data range
sites:
  - {id: pylon-1, x_m: 180, y_m: 10, radius_m: 55, data_bytes: 90000, rate_bps: 40000}
  - {id: pylon-2, x_m: 400, y_m: -15, radius_m: 60, data_bytes: 130000, rate_bps: 40000}
  - {id: weir, x_m: 480, y_m: 20, radius_m: 50, data_bytes: 45000, rate_bps: 40000}
  - {id: pylon-3, x_m: 660, y_m: 0, radius_m: 45, data_bytes: 20000, rate_bps: 40000}
  - {id: mast, x_m: 980, y_m: 170, radius_m: 50, data_bytes: 200000, rate_bps: 40000}
