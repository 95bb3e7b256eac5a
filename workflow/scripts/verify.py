import job

from continuous_experts.pipeline import reference

passed, message = reference.verify(job.inputs, job.settings["reference"])
print(message)
raise SystemExit(not passed)
