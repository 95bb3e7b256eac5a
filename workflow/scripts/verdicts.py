import job

from continuous_experts.paper.results import write_text
from continuous_experts.paper.verdicts import as_json, gathered

write_text(as_json(gathered(job.results)), job.outputs[0])
