from importlib import import_module
from pathlib import Path

import job

from continuous_experts.paper import contents
from continuous_experts.paper.results import write_text
from continuous_experts.typeset import FORMATS

name = job.settings["table"]
module = import_module(f"continuous_experts.paper.tables.{name}")
caption = contents.caption(Path(module.__file__))
rows = list(module.rows(job.results))
for path in job.outputs:
    write_text(FORMATS[path.rpartition(".")[2]](rows, caption, name), path)
