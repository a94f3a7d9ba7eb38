# Come within range of every site, for the least energy.
version: 1
kind: visit
home: {lat: -35.363261, lon: 149.165230}  # the simulator's field; leave it out to use the vehicle's position
altitude_m: 30
vehicle: {max_speed_mps: 10}
sites:
  - {id: pump, lat: -35.3625, lon: 149.1660, radius_m: 20}
  - {id: gate, x_m: -80, y_m: 120, radius_m: 15, dwell_s: 5}
  - {id: trough, x_m: 20, y_m: 230, radius_m: 25}
  - {id: silo, x_m: 210, y_m: 190, radius_m: 30}
  - {id: dam, x_m: 260, y_m: 20, radius_m: 40}
  - {id: shed, x_m: 120, y_m: -110, radius_m: 10}
  - {id: bore, x_m: -130, y_m: -60, radius_m: 20}
