from pathlib import Path

import job

from continuous_experts.paper import results
from continuous_experts.pipeline import grid

for path, settings in zip(job.outputs, job.settings, strict=True):
    sides = settings.pop("algorithm"), settings.pop("adversary")
    result = grid.run(Path(path).parts[-3], *sides, workers=job.threads, **settings)
    results.write(result, path, settings)
