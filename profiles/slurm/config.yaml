# Each batch of runs is a Slurm job. docs/guide/cluster.md explains the requests, and how to name an account or a partition.
executor: slurm
jobs: 100
max-threads: 8  # cores for one job
local-cores: 2  # for the tables and figures, which are made where the command runs

# A job that is killed starts again from its finished runs, with twice the time and memory. The others go on.
retries: 2
keep-going: true
latency-wait: 60  # seconds until a node's file shows on a shared file system

# For every rule but `runs`, whose requests follow its item.
default-resources:
  runtime: 10  # minutes
  mem_mb: 2000
  gpu: 0
