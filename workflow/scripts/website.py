from pathlib import Path

import job

from continuous_experts.pipeline.site import assemble

assemble.build([Path(file) for file in job.inputs], Path("site"))
