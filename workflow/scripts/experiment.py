from importlib import import_module

import job

from continuous_experts.paper import results

module = import_module(f"continuous_experts.paper.experiments.{job.settings.pop('experiment')}")
results.write(module.run(**job.settings), job.outputs[0], job.settings)
