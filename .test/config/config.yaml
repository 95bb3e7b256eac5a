# The same DAG, as small as it can be: snakemake --directory .test
seed: 0
eps: [0.1, 0.5]
figures: {venue: jmlr}

discrete:
  rounds: 300
  sizes: [{n: 2, paths: 16}, {n: 16, paths: 16}]
  algorithms: [hypergeometric, mwu-anytime]
  adversaries: [coin-flips, stall-then-sprint]

continuous:
  steps: 2000
  delta: 0.001
  sizes: [{n: 2, paths: 32}, {n: 16, paths: 32}]
  algorithms: [hypergeometric, hypergeometric-unhalved, mwu-anytime, mwu-fixed, uniform]
  covariances: [independent]

rivals:
  algorithms: [cover]
  adversaries: [coin-flips, few-good]
  largest_n: 16
  hadamard: {length: 256, copies: [1, 100]}

worst_case: {sizes: [2, 16], rounds: 50}

experiments:
  refinement:
    {covariances: [independent, reacting], sizes: [2], steps: [64, 256, 1024], paths: 512, delta: 0.001}
  steering: {sizes: [4, 1024], steps: 65536, paths: 1, delta: 0.001}
  sprint: {sizes: [4, 1099511627776], rounds: 2000}
  many_experts: {sizes: [{n: 256, paths: 4}], steps: 400, delta: 0.001}
  comb: {rounds: 20, paths: 100}
  drift: {contours_at: 10000}
  herd: {sizes: [16, 1024], shares: [0.35], rounds: 10000}
  counterexample: {sizes: [1024], rounds: 200}
  rivals_over_time: {algorithms: [hypergeometric, mwu-anytime], n: 16, rounds: 100, paths: 2}
  one_against_all: {step_sizes: [0.016, 0.008]}
  fair_coins: {sizes: [{n: 2, paths: 50}, {n: 16, paths: 50}], rounds: 300}
