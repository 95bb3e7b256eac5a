from job import log_to

from continuous_experts.pipeline import reference

log_to(snakemake.log[0])
reference.accept(snakemake.input.numbers, snakemake.params.reference)
