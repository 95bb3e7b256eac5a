# The long checks: on a push those that it may affect, and each week all, with the full build.
name: Slow tests
on:
  push:
  pull_request:
  schedule: [{cron: "17 3 * * 1"}] # Mondays
  workflow_dispatch:
permissions:
  contents: read
jobs:
  slow:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian 12 has the Coq of proofs/checked.json
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v7
        with: {fetch-depth: 0}
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/slow "$SINCE"
        env:
          SINCE: ${{ github.event.pull_request.base.sha || github.event.before }}
