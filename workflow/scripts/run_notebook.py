from pathlib import Path

import job

from continuous_experts.paper.notebook import execute

sources = Path(__file__).parents[2] / "notebooks" / "source"
execute(str(sources / f"{job.settings['notebook']}.py"), job.outputs[0])
