import job

from continuous_experts.paper import entries, results, worst_cases

rule = entries.build(job.settings.pop("algorithm"), "algorithms")
results.write(worst_cases.run(rule, **job.settings), job.outputs[0], job.settings)
