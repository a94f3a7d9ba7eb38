version: 1
kind: visit
home: {lat: 47.4, lon: 8.5}
altitude_m: 30
objective: distance
vehicles: 2
grid_m: 5
vehicle: {max_speed_mps: 9, climb_mps: 2, accel_mps2: 1.5, battery_wh: 90, max_items: 300, reserve_pct: 25}
fence: {x_m: 0, y_m: 0, radius_m: 400}
no_fly:
  - polygon: [{x_m: 0, y_m: -90}, {x_m: 30, y_m: -90}, {x_m: 30, y_m: -60}]
sites:
  - {id: pump, lat: 47.401, lon: 8.501, radius_m: 20, dwell_s: 5}
  - {id: gate, x_m: -120, y_m: 20, radius_m: 15}
