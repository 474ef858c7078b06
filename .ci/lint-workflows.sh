#!/usr/bin/env bash
# Checks .github/workflows/ with actionlint, which hands each `run` script to shellcheck.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh

tests/install.sh shellcheck
use_actionlint
actionlint .github/workflows/*.yml
