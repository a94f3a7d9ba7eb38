# Petrel's config. A line that is commented out shows the default, unless it says "example".
# Relative paths count from this file's folder. After a change: sudo systemctl restart petrel
version: 1

# The autopilot: a serial device (add :57600 for a baud rate), tcp:HOST:PORT, udpin:HOST:PORT
# or udpout:HOST:PORT. The package's udev rule names a Pixhawk on USB /dev/pixhawk.
link: /dev/pixhawk
# The autopilot's SYSID_THISMAV. It must be set if the link also carries other copters, as through a shared radio.
#system_id: 0

# Models, flights, collected data and progress. Without this line, $XDG_STATE_HOME/petrel.
state_dir: /var/lib/petrel
# After each flight, the oldest flights' logs are deleted until the rest fit in this; 0 deletes none.
# Results, collected data and the newest flight's log always stay.
#max_logs_mb: 2000

# The name under which this aircraft's model is learned.
#aircraft: default
# A built-in model, an aircraft or a .json file to plan by, in place of this aircraft's own.
#model: hexa-2kg  # example
# What the aircraft weighs with its battery and no payload. It is used to estimate a payload's cost until two have been flown.
#mass_kg: 2.5  # example
# What it carries, unless --payload-kg or the job says otherwise.
#payload_kg: 0.4  # example
# The field's height above sea level, for plans made at a desk. A flight reads the autopilot's barometer.
#elevation_m: 1600  # example

# Jobs put in this folder are flown once each, in order of name, and then moved to done/.
#jobs_dir: /var/lib/petrel/jobs
# The height above home at which a bare list of sites is visited, from that folder or the command line.
#list_altitude_m: 30
# A job to fly again and again whenever that folder is empty.
#job: patrol.yaml  # example
# The solver for the kinds of job that have one of this name; the others use best.
#solver: online  # example
# This aircraft's route in a fleet's plan.
#vehicle: 2  # example
# Give the autopilot each job's fence and no-fly zones. A fence of your own is never replaced.
#upload_fence: true
# Set each leg's speed in flight for the wind that is found.
#retune_speed: true

battery:
  # What a flight must land with, as a share of the capacity.
  reserve_pct: 20
  # When home is out of reach, fly to a rally point or else land before the pack gives out.
  #land_out: true
  # lipo, lihv, liion, or none to leave the voltage out of the battery guard.
  #chemistry: lipo
  # 0 takes the capacity from BATT_CAPACITY, summed over packs in parallel, and guesses the cells from the voltage.
  #capacity_wh: 0
  #cells: 0
  # The name of the pack that is fitted. Petrel learns each named pack, and warns when one is fading.
  # --pack, or the page, names it for one flight.
  #pack: red  # example
  # Packs for the page to offer. What one leaves out is taken from above.
  #packs: [{name: red}, {name: long, chemistry: liion, cells: 6, capacity_wh: 360}]  # example

sensor:
  # Where current comes from: autopilot or acs712. The other is the check and the fallback.
  source: autopilot
  # The ADS1115. Naming a bus keeps the ACS712 in use even if the source is the autopilot.
  #bus: /dev/i2c-1  # example, and the default for acs712
  #address: 0x48
  # The ACS712: 5, 20 or 30 A, its converter channel and divider, and those of its supply.
  #rating_a: 30
  #channel: 0
  #divider: 0.6
  #supply_channel: 1
  #supply_divider: 0.6
  #reversed: false
  # What flows through it while the vehicle is disarmed.
  #idle_a: 0

nodes:
  # The most time that one ground node, and all together, may claim of a flight.
  max_node_s: 300
  max_total_s: 900
  # The radio to the nodes, and the key that they share with this aircraft.
  #link: udpin:0.0.0.0:14660  # example
  #key_file: node.key  # example

web:
  # Where the page is served, or off. Any address but loopback needs a token: at least 16 characters in a file.
  listen: 127.0.0.1:8420
  #token_file: token  # example
  # Names that the page answers to, besides localhost, this machine's name and its addresses.
  #hosts: [drone.example]  # example
  # The map's background with no internet: a raster MBTiles or PMTiles file. Without one, the job's terrain is shaded.
  #map_file: field.mbtiles  # example
  # Online tiles, and the credit that their owner asks for. The browser fetches them, which tells the owner where you fly.
  # {z}, {x} and {y} are filled in, as are {-y} for rows counted from the south and {s} for a subdomain.
  #tile_url: "https://tiles.example/{z}/{x}/{y}.png"  # example
  #tile_credit: Example Maps  # example
