import sys

from job import log_to

from continuous_experts.pipeline import reference

log_to(snakemake.log[0])
passed, message = reference.verify(snakemake.input.numbers, snakemake.params.reference)
print(message)
if not passed:
    sys.exit(1)
print(message, file=sys.__stderr__)
