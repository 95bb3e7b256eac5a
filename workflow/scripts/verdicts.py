import job

from continuous_experts.paper.results import Results, write_text
from continuous_experts.paper.verdicts import as_json

parts = Results(job.inputs).all("claims/*")
write_text(as_json(verdict for part in parts for verdict in part), job.outputs[0])
