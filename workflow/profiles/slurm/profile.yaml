# rdarp study --profile workflow/profiles/slurm
# Needs the `slurm` extra. The nodes must share this folder, the environment and the home folder.
executor: slurm
jobs: 100
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy
latency-wait: 60
# default-resources:
#   slurm_partition: your-partition
#   slurm_account: your-account
