name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      # .ci/run installs Debian 12's packages.
      image: node:20-bookworm
      # Some tests kill a process and wait until its children are gone, which takes an init to collect them.
      options: --init --shm-size=1g
    env:
      # The field data may not be redistributed, so a hosted runner has none.
      WITHOUT_FIELD_DATA: 'true'
    steps:
      - uses: actions/checkout@v4
        with:
          # The package is also installed from this clone, by a git URL.
          fetch-depth: 0
          persist-credentials: false
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
