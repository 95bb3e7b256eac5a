import job

from continuous_experts.paper import entries, profiles, results

rule = entries.build(job.settings.pop("algorithm"), "algorithms")
results.write(profiles.run(rule, **job.settings), job.outputs[0], job.settings)
