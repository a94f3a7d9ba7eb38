#!/usr/bin/env bash
# Flies the seeded fault campaign. Usage: scripts/campaign.sh [FLIGHTS [FIRST_SEED]]
set -euo pipefail
cd "$(dirname "$0")/.."
# Most of the time would otherwise go to collecting garbage.
GOGC=400 PETREL_LONG=1 go test ./internal/flight -run '^TestCampaign' -count 1 -timeout 2h -v -flights "${1:-1000}" -first-seed "${2:-1}" |
  grep -Ev '^(=== |    --- PASS)'
