name: Check

on:
  pull_request:
  workflow_call: # release.yml runs it for each push to main

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: debian:bookworm
      # The multicast tests make a network namespace of their own.
      options: --init --cap-add SYS_ADMIN --cap-add NET_ADMIN --security-opt apparmor=unconfined
    steps:
      - run: apt-get update && apt-get install --yes ca-certificates git python3-pip python3-venv
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
