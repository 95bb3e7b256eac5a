# The full build. README.md in this folder explains each key.
seed: 0
eps: [0.01, 0.05, 0.1, 0.25, 0.5]

figures:
  venue: jmlr # or neurips, or icml

discrete:
  rounds: 10000
  sizes:
    - {n: 2, paths: 256}
    - {n: 16, paths: 128}
    - {n: 256, paths: 32}
    - {n: 4096, paths: 8}
  algorithms: [hypergeometric, hypergeometric-unhalved, mwu-anytime, mwu-fixed, uniform]
  adversaries:
    [coin-flips, uniform-gains, few-good, alternating, least-trusted, stall-then-sprint, herd]

continuous:
  steps: 4000
  delta: 0.001
  sizes:
    - {n: 2, paths: 256}
    - {n: 16, paths: 128}
    - {n: 256, paths: 32}
    - {n: 4096, paths: 8}
  algorithms: [hypergeometric, hypergeometric-unhalved, mwu-anytime, mwu-fixed, uniform, ladder]
  covariances: [independent, common-factor, antipodal, blocks, rotating, reacting]

rivals:
  algorithms:
    - hypergeometric-scale-free
    - ladder
    - nested-hedge
    - nested-hedge-tuned
    - plain-hedge
    - follow-the-leader
    - adahedge
    - normalhedge
    - normalhedge-dt
    - adanormalhedge
    - squint
    - coin-betting
    - erfi-betting
    - chernov-vovk
    - abnormal
    - ml-poly
    - two-expert-anytime
    - cover
  hadamard: {length: 32768, copies: [1, 32, 1000]}

worst_case:
  sizes: [2, 16, 1024, 1048576]
  rounds: 1000

experiments:
  refinement:
    covariances: [independent, common-factor, antipodal, blocks, rotating, reacting]
    sizes: [2, 16]
    steps: [64, 256, 1024, 4096]
    paths: 256
    delta: 0.001
  steering:
    sizes: [4, 16, 256, 4096, 1048576, 1099511627776] # up to 2^40
    steps: 1048576
    paths: 2
    delta: 0.001
  sprint:
    sizes: [4, 16, 256, 4096, 1048576, 1073741824, 1099511627776]
    rounds: 20000
  many_experts:
    sizes:
      - {n: 10000, paths: 16}
      - {n: 100000, paths: 8}
    steps: 1000
    delta: 0.001
  comb:
    rounds: 100
    paths: 2000
  drift:
    contours_at: 10000
  herd:
    sizes: [16, 1024, 1048576, 1099511627776]
    shares: [0.3, 0.4]
    rounds: 10000000
  counterexample:
    sizes: [8, 64, 1024, 1048576]
    rounds: 1000
  rivals_over_time:
    algorithms: [hypergeometric, mwu-anytime, adanormalhedge, squint, ladder]
    n: 256
    rounds: 2000
    paths: 32
  one_against_all:
    step_sizes: [0.008, 0.004, 0.002]
  fair_coins:
    sizes:
      - {n: 2, paths: 4000}
      - {n: 16, paths: 2000}
      - {n: 256, paths: 500}
      - {n: 4096, paths: 100}
    derivative_sizes:
      - {n: 2, paths: 1000}
      - {n: 16, paths: 500}
      - {n: 256, paths: 125}
      - {n: 4096, paths: 25}
    rounds: 10000
