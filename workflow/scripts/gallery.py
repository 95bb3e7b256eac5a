import job

from continuous_experts.paper.publishing import gallery
from continuous_experts.paper.results import write_text

markdown, latex = job.outputs
write_text(gallery.as_markdown(), markdown)
write_text(gallery.as_latex(), latex)
