version: 1
link: /dev/pixhawk
aircraft: hexa
state_dir: /var/lib/petrel
model: hexa-3.8kg
job: /etc/petrel/patrol.yaml
jobs_dir: /var/lib/petrel/jobs
solver: online
vehicle: 2
upload_fence: false
battery: {capacity_wh: 220, cells: 6, chemistry: liion, reserve_pct: 25}
sensor:
  source: acs712
  bus: /dev/i2c-3
  address: 0x49
  idle_a: 0.4
  rating_a: 20
  channel: 2
  divider: 0.5
  supply_channel: 3
  supply_divider: 0.55
  reversed: true
nodes: {link: "udpin:127.0.0.1:14660", key_file: /etc/petrel/node.key, max_node_s: 200, max_total_s: 600}
web: {listen: "127.0.0.1:8421", token_file: /etc/petrel/token, hosts: [drone.example]}
