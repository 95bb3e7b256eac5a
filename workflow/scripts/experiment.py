from importlib import import_module

import job

from continuous_experts.paper import entries, results

module = import_module(f"continuous_experts.paper.experiments.{job.settings.pop('experiment')}")
arguments = dict(job.settings)
if module.__name__.endswith(".refinement"):
    arguments["covariances"] = [entries.build(c, "covariances") for c in arguments["covariances"]]
results.write(module.run(**arguments), job.outputs[0], job.settings)
