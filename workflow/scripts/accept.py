import job

from continuous_experts._build import reference

reference.accept(job.inputs, reference.FILE)
