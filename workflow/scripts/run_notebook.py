from pathlib import Path

import job

from continuous_experts.paper.notebook import execute

sources = Path(__file__).parents[2] / "notebooks" / "source"
source = sources / f"{job.settings['notebook']}.py"
job.imports.add(*execute(str(source), job.outputs[0], job.inputs, job.planned))
