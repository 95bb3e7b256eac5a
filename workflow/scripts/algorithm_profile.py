import job

from continuous_experts.paper import results
from continuous_experts.pipeline import profiles

algorithm = job.settings.pop("algorithm")
results.write(profiles.run(algorithm, **job.settings), job.outputs[0], job.settings)
