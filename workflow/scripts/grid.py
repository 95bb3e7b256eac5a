from pathlib import Path

import job

from continuous_experts.paper import results
from continuous_experts.pipeline import grid

for path, settings in zip(job.outputs, job.settings, strict=True):
    time, algorithm, adversary = Path(path).with_suffix("").parts[-3:]
    result = grid.run(time, algorithm, adversary, workers=job.threads, **settings)
    results.write(result, path, settings)
