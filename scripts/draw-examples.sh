#!/usr/bin/env bash
# Draws the manual's picture of each example job into docs/pictures. It needs Go.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/agent" ./cmd/agent

mkdir -p docs/pictures
for job in visit gather surveil corridor survey terrain; do
  # An empty state folder keeps this machine's own model and wind out of the pictures.
  "$work/agent" export "configs/$job.yaml" --state-dir "$work/state" -o "docs/pictures/$job.svg"
done
