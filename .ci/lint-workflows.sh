#!/usr/bin/env bash
# Checks the workflows, the action and the manual's example with actionlint, which hands each `run` script to shellcheck.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh

tests/install.sh shellcheck
use_actionlint
actionlint .github/workflows/*.yml

# With the action's local path in place of its address, actionlint checks the example's inputs against action.yml.
awk '/^```$/ { inside = 0 } inside; /^```yaml$/ { inside = 1 }' docs/review.md |
    sed -E 's|uses: OWNER/fife@.*|uses: ./|' |
    actionlint -stdin-filename "$PWD/.github/workflows/review.md.yml" -

# actionlint does not read the steps of an action, so they are given to it as a job with the same inputs.
{
    printf 'on:\n workflow_dispatch:\n  inputs:\n'
    sed -n '/^inputs:/,/^$/s/^  \([a-z-]*\):$/   \1: { type: string }/p' action.yml
    printf 'jobs:\n action:\n  runs-on: ubuntu-latest\n'
    sed -n '/^  steps:/,$p' action.yml
} | actionlint -stdin-filename action.yml -
