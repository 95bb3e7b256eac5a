import job

from continuous_experts.paper.notebook import execute

execute(job.inputs[0], job.outputs[0])
