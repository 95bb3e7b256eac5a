import job

from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.paper import results, worst_case
from continuous_experts.pipeline import profiles

algorithm, search = job.settings.pop("algorithm"), job.settings.pop("worst_case")
profile, worst = job.outputs
results.write(profiles.run(algorithm, **job.settings), profile, job.settings)
results.write(worst_case.run(ALGORITHMS.resolve(algorithm), **search), worst, search)
