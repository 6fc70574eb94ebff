# Copy to ~/.config/dask/, then: alm close case.yaml --out /shared/run --scheduler slurm --workers 10
jobqueue:
  slurm:
    name: alm
    cores: 8
    processes: 8
    memory: 16GB
    walltime: "02:00:00"
    interface: ib0            # the cluster's private network: the scheduler listens there
    shared-temp-directory: "~"  # a folder that the nodes see: it turns TLS on, and holds the keys while a command runs
