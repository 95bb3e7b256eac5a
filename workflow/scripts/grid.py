from pathlib import Path

import job

from continuous_experts.paper import entries, grid, results

(path,) = job.outputs
is_discrete = Path(path).parts[-3] == "discrete"  # results/TIME/ALGORITHM/OPPONENT.nc
kind = "adversaries" if is_discrete else "covariances"
rule = entries.build(job.settings.pop("algorithm"), "algorithms")
opponent = entries.build(job.settings.pop("adversary"), kind)
result = grid.run(rule, opponent, grid.Settings(**job.settings), job.threads)
results.write(result, path, job.settings)
