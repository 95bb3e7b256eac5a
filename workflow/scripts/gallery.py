from job import log_to

from continuous_experts.paper.results import write_text
from continuous_experts.pipeline import gallery

log_to(snakemake.log[0])
write_text(gallery.as_markdown(), snakemake.output.md)
write_text(gallery.as_latex(), snakemake.output.tex)
