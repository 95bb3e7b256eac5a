import job

from continuous_experts.paper.results import write_text
from continuous_experts.pipeline import gallery

markdown, latex = job.outputs
write_text(gallery.as_markdown(), markdown)
write_text(gallery.as_latex(), latex)
