"""What verifies the paper: the code behind the workflow. Not public API.

One theorem goes from the config to its verdict like this.

1. `grid`, `profiles`, `worst_cases` and the modules of `experiments` play games, for the config's
   `entries`. `audits` follows the proofs through them.
2. `results` writes those games to files, and hands them to whichever module asks for them.
3. A function in `claims` turns them into checks, with the help of `maths`.
4. `verdicts` runs each check and its control, and asks `proofs` what Coq has accepted.
5. `tables` and `figures` show the outcome, and `publishing` makes pages of it, with `rules` and
   statements.toml. `contents` lists all these modules for the workflow.
"""
