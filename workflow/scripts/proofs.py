import job

from continuous_experts._build import coq
from continuous_experts.paper.proofs import FOLDER

try:
    print(coq.check(FOLDER, job.threads))
except coq.Refused as reason:
    raise SystemExit(str(reason)) from None
