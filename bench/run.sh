#!/usr/bin/env bash
# Prints the figures of docs/performance.md. Run it on an idle machine.
set -euo pipefail
cd "$(dirname "$0")/.."

(cd bench/cost && go test -run '^$' -bench . -benchtime 21x)
go test -run '^$' -bench 'Storm|Reader' ./internal/core/detector ./internal/record

# The cost in a whole collector is measured by the judge, where it lies beside the project.
judge=../shared/judge
if [ -d "$judge" ]; then
  make collector
  for corpus in trainticket weeks/api.jsonl.gz openstack weeks/magazine.jsonl.gz; do
    "$judge/cost" --corpus "../shared/corpus/$corpus" --extra-mib 80
  done
  "$judge/cost" --rate 20000
fi
