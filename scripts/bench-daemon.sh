#!/usr/bin/env bash
# Measures the daemon's memory and CPU while it steers a corridor in real time, with the page open. It has first
# planned every example and seen a flight through, as on a day in the field. Linux only; it needs curl.
# Usage: scripts/bench-daemon.sh [SECONDS [MAP_FILE]]
# With an MBTiles or PMTiles file, it also serves a screenful of that map each second.
set -euo pipefail
map=${2:+$(realpath "$2")}
cd "$(dirname "$0")/.."
seconds=${1:-90}
work=$(mktemp -d)
trap 'kill $(jobs -p); wait; rm -rf "$work"' EXIT
CGO_ENABLED=0 go build -trimpath -ldflags "-s -w" -o "$work/agent" ./cmd/agent
link=tcp:127.0.0.1:${PORT:-5790}
web=127.0.0.1:${WEB_PORT:-8490}
printf 'version: 1\nweb: {listen: "%s", map_file: "%s"}\n' "$web" "${map:+map}" >"$work/petrel.yaml"
[ -z "$map" ] || ln -s "$map" "$work/map"
shared=(--config "$work/petrel.yaml" --link "$link" --simulate-nodes --state-dir "$work/state")

await() { for _ in $(seq 60); do grep -q "$1" "$work/log" && return; sleep 1; done; cat "$work/log" && exit 1; }
"$work/agent" run "${shared[@]}" 2>"$work/log" &
pid=$!
await "the page is at"
for kind in visit gather surveil corridor survey; do curl -fsS -o /dev/null -F "file=@configs/$kind.yaml" "http://$web/api/jobs"; done
curl -fsS -o /dev/null -F file=@configs/terrain.yaml -F file=@configs/terrain.tif "http://$web/api/jobs"
for file in leaflet.js leaflet-geoman.min.js uPlot.iife.min.js; do curl -fsS -o /dev/null "http://$web/lib/$file"; done

"$work/agent" sim --listen "$link" --speedup 20 >/dev/null 2>&1 &
quick=$!
await "connected to"
"$work/agent" fly configs/visit.yaml --arm --link "$link" --state-dir "$work/other" >/dev/null 2>&1
await "flight over"
kill $quick
wait $quick || true

"$work/agent" sim --listen "$link" >/dev/null 2>&1 &
sleep 10
# The daemon never arms, so `fly` takes off and the daemon takes the flight over.
timeout 15 "$work/agent" fly configs/corridor.yaml --solver online --arm "${shared[@]}" >/dev/null 2>&1 || true
await "carrying on"
curl -fsS -o /dev/null "http://$web/api/route"

if [ -n "$map" ]; then
  # Six by five tiles in the middle of the map, at its highest zoom.
  screen=$(curl -fsS "http://$web/api/map" | tr -d ' \n' |
    sed -E 's/.*"max_zoom":([0-9]+),"bounds":\[\[([^]]*)\],\[([^]]*)\]\].*/\2,\3,\1/' | awk -F, '{
      pi = atan2(0, -1); n = 2 ^ $5; s = sin(($1 + $3) * pi / 360)
      x = int(n * (0.5 + ($2 + $4) / 720)); y = int(n * (0.5 - log((1 + s) / (1 - s)) / (4 * pi)))
      printf "%d/[%d-%d]/[%d-%d]", $5, x, x + 5, y, y + 4 }')
  show() { curl -s --no-progress-meter --parallel --parallel-max 6 -o /dev/null -w '%{http_code}\n' "http://$web/api/map/$screen"; }
  show | grep 200 >/dev/null || { echo "no tile is served at $screen" && curl -s "http://$web/api/map" && exit 1; }
  while sleep 1; do show; done >/dev/null &
fi

ticks() { awk '{print $14 + $15}' "/proc/$pid/stat"; }
before=$(ticks)
started=$SECONDS
while ((SECONDS - started < seconds)); do
  curl -fsS -o /dev/null "http://$web/api/status"
  grep VmRSS "/proc/$pid/status"
  sleep 1
done >"$work/memory"
awk -v used=$(($(ticks) - before)) -v all=$(((SECONDS - started) * $(getconf CLK_TCK))) \
  '$2 > most {most = $2} END {printf "%.1f MB resident at most, %.2f%% of a core\n", most * 1024 / 1e6, 100 * used / all}' "$work/memory"
