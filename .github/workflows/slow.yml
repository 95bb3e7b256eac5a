# The tests that take too long for every push.
name: Slow tests
on:
  schedule: [{cron: "17 3 * * 1"}] # Mondays
  workflow_dispatch:
permissions:
  contents: read
jobs:
  slow:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with: {python-version: "3.11"}
      - run: make test-slow
