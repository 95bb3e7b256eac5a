from importlib import import_module

from job import log_to

from continuous_experts.paper.results import Results, write_text
from continuous_experts.pipeline.typeset import FORMATS

log_to(snakemake.log[0])
module = import_module(f"continuous_experts.paper.tables.{snakemake.wildcards.table}")
rows = list(module.rows(Results(snakemake.input)))
for ending, path in snakemake.output.items():
    write_text(FORMATS[ending](rows, snakemake.params.caption), path)
