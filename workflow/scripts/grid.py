from pathlib import Path

import job

from continuous_experts.paper import results
from continuous_experts.pipeline import entries, grid

for path, settings in zip(job.outputs, job.settings, strict=True):
    is_discrete = Path(path).parts[-3] == "discrete"  # results/TIME/ALGORITHM/OPPONENT.nc
    kind = "adversaries" if is_discrete else "covariances"
    rule = entries.build(settings.pop("algorithm"), "algorithms")
    opponent = entries.build(settings.pop("adversary"), kind)
    result = grid.run(rule, opponent, grid.Settings(**settings), job.threads)
    results.write(result, path, settings)
