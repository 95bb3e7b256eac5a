import job

from continuous_experts.paper.publishing import explorer
from continuous_experts.paper.results import write_text

write_text(explorer.page(job.results), job.outputs[0])
