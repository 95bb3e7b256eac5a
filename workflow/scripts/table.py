from importlib import import_module

import job

from continuous_experts.paper.results import Results, write_text
from continuous_experts.pipeline.typeset import FORMATS

module = import_module(f"continuous_experts.paper.tables.{job.settings['table']}")
rows = list(module.rows(Results(job.inputs)))
for path in job.outputs:
    write_text(FORMATS[path.rpartition(".")[2]](rows, job.settings["caption"]), path)
