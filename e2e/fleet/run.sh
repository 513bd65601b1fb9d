#!/usr/bin/env bash
# Runs the tests of the second manifest, after installing Debian's Prometheus and Alertmanager if they are missing.
set -euo pipefail

if ! hash prometheus promtool prometheus-alertmanager amtool 2>/dev/null; then
	sudo=()
	((EUID == 0)) || sudo=(sudo)
	apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300)
	"${apt[@]}" update
	"${apt[@]}" install -y --no-install-recommends prometheus prometheus-alertmanager
fi

cd "$(dirname "$0")"
# The tests mostly wait, so they all run at once, however few cores there are.
exec go test -race -count=1 -parallel 8 "$@" .
