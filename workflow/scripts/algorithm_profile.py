import job

from continuous_experts.paper import results
from continuous_experts.pipeline import entries, profiles

rule = entries.build(job.settings.pop("algorithm"), "algorithms")
search = job.settings.pop("worst_case")
profile, worst = job.outputs
results.write(profiles.run(rule, **job.settings), profile, job.settings)
results.write(profiles.worst_cases(rule, **search), worst, search)
