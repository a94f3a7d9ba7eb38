#!/usr/bin/env bash
# Measures the daemon's memory and CPU while it steers a corridor in real time. Linux only.
# Usage: scripts/bench-daemon.sh [SECONDS]
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-90}
work=$(mktemp -d)
trap 'kill $(jobs -p); wait; rm -rf "$work"' EXIT
CGO_ENABLED=0 go build -o "$work/agent" ./cmd/agent
link=tcp:127.0.0.1:${PORT:-5790}
shared=(--link "$link" --simulate-nodes --state-dir "$work/state")

"$work/agent" sim --listen "$link" >/dev/null 2>&1 &
sleep 1
# The daemon never arms, so `fly` takes off and the daemon takes the flight over.
timeout 15 "$work/agent" fly configs/corridor.yaml --solver online --arm "${shared[@]}" >/dev/null 2>&1 || true
"$work/agent" run "${shared[@]}" 2>"$work/log" &
pid=$!
sleep 5
grep -q "carrying on" "$work/log" || { cat "$work/log" && exit 1; }

ticks() { awk '{print $14 + $15}' "/proc/$pid/stat"; }
before=$(ticks)
sleep "$seconds"
awk -v used=$(($(ticks) - before)) -v all=$((seconds * $(getconf CLK_TCK))) \
  '/VmHWM/ {printf "%.1f MB resident at most, %.2f%% of a core\n", $2 / 1000, 100 * used / all}' "/proc/$pid/status"
