# Each job goes to Slurm with its rule's resources. Add your site's own to a copy of this folder:
#
#   default-resources:
#     slurm_account: ...
#     slurm_partition: ...
executor: slurm
jobs: 100
local-cores: 1
rerun-incomplete: true
latency-wait: 60  # seconds for a shared file system to show a job's output
slurm-init-seconds-before-status-checks: 10
slurm-logdir: logs/slurm
default-resources:
  mem_mb: 1000
  runtime: 10
