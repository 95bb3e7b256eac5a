import job

from continuous_experts.paper.results import Results, write_text
from continuous_experts.pipeline import explorer

write_text(explorer.page(Results(job.inputs)), job.outputs[0])
