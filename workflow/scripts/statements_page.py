from pathlib import Path

import job

from continuous_experts.paper.publishing.gallery import statements_page
from continuous_experts.paper.results import write_text
from continuous_experts.paper.verdicts import gathered

figures = [Path(file).stem for file in job.inputs if file.endswith(".png")]
write_text(statements_page(gathered(job.results), figures), job.outputs[0])
