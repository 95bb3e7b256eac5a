import job

from continuous_experts.paper.results import write_text
from continuous_experts.paper.verdicts import gathered, headline, objections

verdicts = gathered(job.results)  # not from results/tables, where git may have put them
if found := objections(verdicts):
    raise SystemExit("\n".join([*found, f"See {job.inputs[-1]}"]))
write_text(headline(verdicts) + "\n", job.outputs[0])
