import job

from continuous_experts.paper.results import Results
from continuous_experts.paper.verdicts import objections

if found := objections(Results(job.inputs).one("tables/claims")):
    raise SystemExit("\n".join([*found, f"See {job.inputs[-1]}"]))
