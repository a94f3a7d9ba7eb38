# Collect every sensor's data as soon as possible. The rate falls with distance,
# so a sensor with much data is worth coming close to, or down to.
version: 1
kind: gather
home: {lat: -35.363261, lon: 149.165230}  # the simulator's field; leave it out to use the vehicle's position
altitude_m: 30
vehicles: 1  # with more, plan first and give each vehicle its route: agent fly plan.json --vehicle N
vehicle: {max_speed_mps: 10}
radio: {range_m: 60, min_altitude_m: 10, bandwidth_hz: 200000, snr_ref_db: 52, path_loss_exponent: 3}
sites:
  - {id: gauge, x_m: 150, y_m: 40, data_bytes: 20000}
  - {id: camera, x_m: 260, y_m: 210, data_bytes: 3500000}
  - {id: soil-1, x_m: 80, y_m: 260, data_bytes: 60000}
  - {id: soil-2, x_m: 20, y_m: 230, data_bytes: 400000}
  - {id: mast, x_m: -170, y_m: 110, data_bytes: 900000}
