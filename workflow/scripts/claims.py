import job

from continuous_experts.paper.results import Results, write_text
from continuous_experts.paper.verdicts import as_json, judge_module

write_text(as_json(judge_module(job.settings["part"], Results(job.inputs))), job.outputs[0])
