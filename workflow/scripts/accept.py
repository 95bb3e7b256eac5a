import job

from continuous_experts.pipeline import reference

reference.accept(job.inputs, job.settings["reference"])
