#!/usr/bin/env bash
# Prints the figures of docs/performance.md. Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/.."

(cd bench/cost && go test -run '^$' -bench . -benchtime 21x)
go test -run '^$' -bench Storm ./internal/core/detector

# The cost in a whole collector is measured by the judge, where it lies beside the project.
judge=../shared/judge
if [ -d "$judge" ]; then
  make collector
  "$judge/cost" --ratio 1.30 --extra-mib 40
  "$judge/cost" --rate 20000
fi
