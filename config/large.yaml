# For a cluster. These keys replace those of config.yaml; see docs/clusters.md.
discrete:
  rounds: 100000
  sizes:
    - {n: 2, paths: 4096}
    - {n: 16, paths: 1024}
    - {n: 256, paths: 256}
    - {n: 4096, paths: 64}
    - {n: 65536, paths: 16}

continuous:
  steps: 64000
  sizes:
    - {n: 2, paths: 4096}
    - {n: 16, paths: 1024}
    - {n: 256, paths: 256}
    - {n: 4096, paths: 64}
    - {n: 32768, paths: 16}

experiments:
  refinement:
    sizes: [2, 16, 128]
    steps: [256, 1024, 4096, 16384, 65536]
    paths: 256
  many_experts:
    sizes:
      - {n: 100000, paths: 64}
      - {n: 1000000, paths: 32}
    steps: 4000
  herd:
    rounds: 1000000000
  fair_coins:
    sizes:
      - {n: 2, paths: 20000}
      - {n: 16, paths: 20000}
      - {n: 256, paths: 5000}
      - {n: 4096, paths: 1000}
    rounds: 100000
