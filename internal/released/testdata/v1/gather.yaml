version: 1
kind: gather
home: {lat: 47.4, lon: 8.5}
altitude_m: 30
radio: {range_m: 60, min_altitude_m: 10, bandwidth_hz: 200000, snr_ref_db: 52, path_loss_exponent: 3}
sites_file: gather-sites.csv
