#!/usr/bin/env bash
# A scheduler, workers and a Prefect server as plain processes on loopback, until Ctrl-C.
# Usage: infra/local-cluster.sh [WORKERS] [SCHEDULER_PORT] [PREFECT_PORT]
# They ask for no password, so use this only on a machine whose other accounts you trust.
set -euo pipefail
workers=${1:-2} port=${2:-8786} prefect_port=${3:-4200}
export DO_NOT_TRACK=1 PREFECT_SERVER_ANALYTICS_ENABLED=false
trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT
trap exit INT TERM

prefect server start --host 127.0.0.1 --port "$prefect_port" &
dask scheduler --host 127.0.0.1 --port "$port" --no-dashboard --dashboard-address 127.0.0.1:0 &
dask worker "tcp://127.0.0.1:$port" --host 127.0.0.1 --nworkers "$workers" --nthreads 1 --no-dashboard --dashboard-address 127.0.0.1:0 &
echo "warning: any account on this machine can read these runs, and run code as you, until this stops." >&2
echo "export PREFECT_API_URL=http://127.0.0.1:$prefect_port/api, and add --scheduler tcp://127.0.0.1:$port"
wait
