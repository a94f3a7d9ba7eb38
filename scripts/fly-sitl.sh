#!/usr/bin/env bash
# Flies a job on an ArduCopter SITL that is already built.
#
#   ARDUPILOT_DIR=~/ardupilot scripts/fly-sitl.sh configs/visit.yaml [flags of agent fly]
#
# SITL listens on every interface, so it runs here in a network namespace that has only loopback.
# SPEEDUP (default 8) sets its pace, and SITL_HOME its position as LAT,LON,ALT,HEADING.
set -euo pipefail

if [ $# -lt 1 ] || [ ! -x "${ARDUPILOT_DIR:-}/build/sitl/bin/arducopter" ]; then
  echo "usage: ARDUPILOT_DIR=TREE $0 JOB [flags], where TREE holds build/sitl/bin/arducopter" >&2
  exit 2
fi

if [ -z "${PETREL_SITL_SCRATCH:-}" ]; then
  PETREL_SITL_SCRATCH=$(mktemp -d)
  export PETREL_SITL_SCRATCH
  trap 'rm -rf "$PETREL_SITL_SCRATCH"' EXIT
  go build -C "$(dirname "$0")/.." -o "$PETREL_SITL_SCRATCH/agent" ./cmd/agent
  unshare --net --map-root-user bash "$0" "$@"
  exit
fi

ip link set lo up
tree=$(realpath "$ARDUPILOT_DIR")
params=$tree/Tools/autotest/default_params
# SITL's default battery lasts a minute and a half, and on 3.6 Petrel needs a return speed.
printf 'BATT_CAPACITY 80000\nRTL_SPEED 1000\n' >"$PETREL_SITL_SCRATCH/extra.parm"
(
  cd "$PETREL_SITL_SCRATCH"
  exec "$tree/build/sitl/bin/arducopter" -w --model hexa --speedup "${SPEEDUP:-8}" \
    --home "${SITL_HOME:--35.363261,149.165230,584,0}" \
    --defaults "$params/copter.parm,$params/copter-hexa.parm,extra.parm" >sitl.log 2>&1
) &
trap 'kill -KILL $!' EXIT

# Only looking: SITL serves one connection at a time.
for _ in $(seq 100); do
  [ -n "$(ss -Hltn 'sport = 5760')" ] && break
  sleep 0.1
done
"$PETREL_SITL_SCRATCH/agent" fly "$@" --link tcp:127.0.0.1:5760 --arm
