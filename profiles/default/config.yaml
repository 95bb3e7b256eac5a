cores: all
logger: experts  # src/snakemake_logger_plugin_experts: progress, and then the verdict
keep-going: true  # a failed claim should not cost the other figures
# After a killed build, the next one should simply go on. Snakemake's lock would outlive the kill,
# so the workflow holds its own, which ends with the process.
rerun-incomplete: true
nolock: true
scheduler: greedy  # the default solves a linear program before every job
# It spares a cluster's scheduler. The timespan is long because, for the rest of the build, each job
# that has ended wakes Snakemake once in every timespan.
max-jobs-per-timespan: 1200/1m
