"""The machinery of a build. Nothing here changes a result, so an edit here reruns no job.

config     refuses a bad config, and says why
reruns     what each job used, and whether that has changed; with `digests` and `libraries`
lock       one build at a time
warm       local jobs start as forks of one process
costs      what a job asks of a cluster
coq        checks the proofs
reference  compares a build's numbers with those that were accepted; with `old_reference`
"""
