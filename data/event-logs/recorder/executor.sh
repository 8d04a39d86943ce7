#!/usr/bin/env bash
# Spark's worker starts this in place of java. It notes the executor's process id, and gives it a loopback address of
# its own, so that Spark takes each executor for another machine. cluster.py has the same addresses.
arguments=("$@")
for position in "${!arguments[@]}"; do
  case "${arguments[position]}" in
    --executor-id) id="${arguments[position + 1]}" ;;
    --hostname) host_position=$((position + 1)) ;;
  esac
done
echo $$ > "$RECORDER_FOLDER/$id.pid"
arguments[host_position]="127.0.0.$((10 + id))"
# Behind a slow network, the executor listens at a second address, and the relay at the one that it announces.
if [ -n "$RECORDER_RELAYED" ]; then arguments+=(--bind-address "127.0.1.$((10 + id))"); fi
exec "$RECORDER_JAVA" "${arguments[@]}"
