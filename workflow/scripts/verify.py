import job

from continuous_experts._build import reference

passed, message = reference.verify(job.inputs, reference.FILE)
print(message)
raise SystemExit(not passed)
