import job

from continuous_experts.paper.results import write_text
from continuous_experts.paper.verdicts import as_json, judge_module

write_text(as_json(judge_module(job.settings["part"], job.results)), job.outputs[0])
