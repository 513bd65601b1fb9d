#!/usr/bin/env bash
# Records nginx, a shop, PostgreSQL and Redis on loopback through two faults. See ../README.md.
# Usage: [SCHEDULE="SIX NUMBERS"] record.sh [OUTPUT]
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
output=$(realpath "${1:-$here/../recording.jsonl.gz}")
export LC_ALL=C TZ=UTC

# The phases, in seconds. The warm-up is left out of the recording.
read -r warm_up before redis_down between exhausted after <<<"${SCHEDULE:-60 780 90 300 90 270}"
total=$((warm_up + before + redis_down + between + exhausted + after))

say() { echo "$(date +%T.%3N) $*" >&2; }

install_packages() {
	local package missing=() sudo=()
	for package in nginx postgresql redis-server; do
		[[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
	done
	((${#missing[@]})) || return 0
	((EUID == 0)) || sudo=(sudo)
	"${sudo[@]}" apt-get update
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# start SERVICE COMMAND... runs a server in the background and records its output.
declare -A pids
start() {
	"${@:2}" > >(exec bin/stamp "$1" >>"$1.jsonl") 2>&1 &
	pids[$1]=$!
}

stop() {
	kill "${pids[$1]}" 2>/dev/null || true
	wait "${pids[$1]}" || true
	unset "pids[$1]"
}

# await SERVICE COMMAND... waits until the command succeeds, and gives up if the server has ended.
await() {
	until "${@:2}"; do
		if ! kill -0 "${pids[$1]}" 2>/dev/null; then
			say "$1 did not start; it wrote:"
			cat "$1.jsonl" >&2
			exit 1
		fi
		sleep 0.2
	done
}

clean_up() {
	local service
	for service in load nginx shop redis postgres; do
		[[ ! -v pids[$service] ]] || stop "$service"
	done
	rm -rf "$work"
}

start_postgres() {
	local as_owner=()
	mkdir postgres
	if ((EUID == 0)); then # PostgreSQL refuses to run as root.
		chown nobody postgres
		as_owner=(setpriv --reuid nobody --regid nogroup --clear-groups)
	fi
	"${as_owner[@]}" initdb --pgdata postgres --username postgres --auth trust --encoding UTF8 --no-sync >/dev/null
	start postgres "${as_owner[@]}" postgres -D postgres -h 127.0.0.1 -p 28432 -k '' \
		-c max_connections=40 -c superuser_reserved_connections=10 -c log_line_prefix='%m [%p] %q%u@%d '
	await postgres grep -qs 'ready to accept connections' postgres.jsonl
	psql "$superuser" --quiet --no-psqlrc --set ON_ERROR_STOP=1 --file "$here/schema.sql"
}

start_redis() {
	start redis redis-server --bind 127.0.0.1 --port 28479
}

start_nginx() {
	mkdir html
	echo '<!doctype html><title>Shop</title>' >html/index.html
	cp "$here/nginx.conf" .
	# A relative prefix keeps the folder's name out of the error log.
	start nginx nginx -p ./ -c nginx.conf -e stderr
	await nginx test -s nginx.pid
}

# Thirty slow reports take every connection that is not reserved. They run as the superuser, so they all get in.
exhaust_connections() {
	pgbench --no-vacuum --client 30 --transactions 1 --file - "$superuser" <<<"SELECT pg_sleep($1);" >/dev/null
}

install_packages
PATH=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1):$PATH:/usr/sbin
superuser=postgres://postgres@127.0.0.1:28432/postgres

umask 022
work=$(mktemp -d)
trap clean_up EXIT
chmod 755 "$work"
go build -C "$here" -o "$work/bin/" ./...
cd "$work"

start_postgres
start_redis
await redis grep -qs 'Ready to accept connections' redis.jsonl
start shop bin/shop
await shop grep -qs listening shop.jsonl
start_nginx

say "warming up; the recording will be ready in $total s"
bin/load -duration "${total}s" &
pids[load]=$!
sleep "$warm_up"
first=$(date +%FT%T)
say "recording"
sleep "$before"

say "stopping Redis"
stop redis
sleep "$redis_down"
say "starting Redis"
start_redis
sleep "$between"

say "exhausting PostgreSQL's connections"
exhaust_connections "$exhausted"
say "connections released"
wait "${pids[load]}"
unset 'pids[load]'

# With quotes as separators, a record's time is its fourth field.
sort --stable -t '"' -k 4,4 ./*.jsonl | awk -F '"' -v first="$first" '$4 >= first' | gzip -9n >"$output"
say "wrote $output"
