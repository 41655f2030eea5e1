#!/bin/sh
# Adds the secrets that docker-compose.yml needs to .env, or to the file named. One that is there is kept.
set -eu
file=${1:-"$(dirname "$0")/../.env"}
umask 077
touch "$file"
chmod 600 "$file"
[ -z "$(tail -c 1 "$file")" ] || echo >>"$file"
for name in POSTGRES_PASSWORD NATS_TOKEN HALOCLINE_SERVICE_TOKEN HALOCLINE_ADMIN_TOKEN HALOCLINE_ABORT_TOKEN; do
  # NATS would read a leading digit as the start of a number.
  grep -q "^$name=." "$file" || echo "$name=x$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')" >>"$file"
done
