from job import log_to

from continuous_experts.paper import results
from continuous_experts.pipeline import profiles

log_to(snakemake.log[0])
settings = snakemake.params.settings
profile = profiles.run(snakemake.wildcards.algorithm, **settings)
results.write(profile, snakemake.output[0], settings)
