#!/bin/sh
# Tests the report and the live page in Chromium. CHROMIUM names a browser that is not on PATH; with neither, Debian's is installed.
set -eu
cd "$(dirname "$0")"

if [ -z "${CHROMIUM:-}" ] && ! command -v chromium >/dev/null; then
	if ! command -v apt-get >/dev/null; then
		echo "chromium is not on PATH; install it, or set CHROMIUM to the path of Chromium or Chrome" >&2
		exit 1
	fi
	sudo=
	[ "$(id -u)" -eq 0 ] || sudo=sudo
	$sudo apt-get update -qq
	$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core
fi

exec go test -count=1 "$@" .
