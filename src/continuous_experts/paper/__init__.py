"""What verifies the paper: the code behind the workflow. Not public API.

One theorem goes from the config to its verdict like this.

1. The grid, and the modules of `experiments`, play games. `audits` follows the proofs through them.
2. `results` writes those games to files, and hands them to whichever module asks for them.
3. A function in `claims` turns them into checks, with the help of `maths`.
4. `verdicts` runs each check and its control, and asks `proofs` what Coq has accepted.
5. `tables` and `figures` show the outcome. `rules` and statements.toml are shown on the site.
"""
