from job import log_to

from continuous_experts.paper import results
from continuous_experts.pipeline import grid

log_to(snakemake.log[0])
settings = snakemake.params.settings
results.write(grid.run(**snakemake.wildcards, **settings), snakemake.output[0], settings)
