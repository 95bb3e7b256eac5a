cores: all
keep-going: true  # a failed claim should not cost the other figures
# After a killed build, the next one should simply go on. Snakemake's lock would outlive the kill,
# so the workflow holds its own, which ends with the process.
rerun-incomplete: true
nolock: true
scheduler: greedy  # the default solves a linear program before every job
