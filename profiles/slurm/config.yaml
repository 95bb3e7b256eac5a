executor: slurm
jobs: 100
retries: 1  # with twice the memory and time
latency-wait: 60
default-resources:  # for jobs that do not simulate
  mem_mb: 2000 * attempt
  runtime: 15 * attempt
