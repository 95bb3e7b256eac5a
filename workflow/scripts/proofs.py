import job

from continuous_experts.paper.proofs import FOLDER
from continuous_experts.pipeline import coq

try:
    print(coq.check(FOLDER, job.threads))
except coq.Refused as reason:
    raise SystemExit(str(reason)) from None
