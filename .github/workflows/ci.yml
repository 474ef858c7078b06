# Every check is in .ci/run, so a contributor can run the same ones at home.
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
  ci:
    runs-on: ubuntu-latest
    # Debian 12 with Git, Python and Node.js. The firmware is built with Debian's rustc-web
    # packages, which Ubuntu does not have.
    container: node:20-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The API check reads the last release from the history.
          persist-credentials: false
      - name: Trust the checkout, which belongs to the runner's user and not the container's
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Install Rust
        run: tests/install.sh rustc-web cargo-web rustfmt-web rust-web-clippy
      - run: .ci/run
