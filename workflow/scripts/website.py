from pathlib import Path

import job

from continuous_experts.paper.publishing.site import assemble

assemble.build([Path(file) for file in job.inputs], Path("site"))
