#!/usr/bin/env bash
# An OpenLDAP directory on loopback, with a shiro.ini to try --connect on. Ctrl-C removes it all.
# It needs Debian's slapd, but not root. It listens on $PORT (default 3890), and runs $SLAPD (default slapd).
set -euo pipefail
cd "$(dirname "$0")"
port=${PORT:-3890}
slapd=${SLAPD:-slapd}
PATH=$PATH:/usr/sbin
if ! command -v "$slapd" >/dev/null; then
  echo "This example needs slapd, the OpenLDAP server. On Debian, install it with: sudo apt-get install slapd" >&2
  exit 2
fi

data=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$data"' EXIT
trap 'exit 0' INT TERM HUP
cp slapd.conf entries.ldif "$data"
sed "s/:3890/:$port/" shiro.ini >"$data/shiro.ini"
cd "$data"

"$slapd" -T add -f slapd.conf -l entries.ldif
"$slapd" -f slapd.conf -h "ldap://127.0.0.1:$port" -d none 2>log &
# slapd writes this file once it has its port.
until [ -s slapd.pid ]; do
  if ! kill -0 $! 2>/dev/null; then
    cat log >&2
    echo "slapd did not start. If port $port is taken, choose another one: PORT=3891 $0" >&2
    exit 2
  fi
  sleep 0.1
done

cat <<TEXT
The directory is at ldap://127.0.0.1:$port. The passwords are alice-secret, bob-secret and carol-secret.
In another terminal, try:

  export SHIRO_CONFIG=$data/shiro.ini
  shiro-cli login alice --connect
  shiro-cli check-role alice admin --connect
  shiro-cli check-url /admin/users --user bob --connect
  shiro-cli login carol --connect

The last one explains why carol is no auditor. That shiro.ini is a copy, so you can correct it and ask again.
Ctrl-C stops the directory and removes its files.
TEXT
wait $!
