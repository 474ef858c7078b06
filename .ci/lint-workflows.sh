#!/usr/bin/env bash
# Checks the workflows, the action and the manual's example with actionlint, which hands each `run` script to shellcheck.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh

tests/install.sh shellcheck
use_actionlint

# actionlint reads action.yml only for a workflow that is a file in the same repository, so this makes one.
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT
git init --quiet "$project"
cp -r .github action.yml "$project"

# With the action's local path in place of its address, the example's inputs are checked against action.yml.
awk '/^```$/ { inside = 0 } inside; /^```yaml$/ { inside = 1 }' docs/review.md |
    sed 's|uses: OWNER/fife@.*|uses: ./|' >"$project/.github/workflows/example-in-review.md.yml"

# actionlint does not read the steps of an action, so they become a job with the same inputs.
{
    printf 'on:\n workflow_dispatch:\n  inputs:\n'
    sed -n '/^inputs:/,/^$/s/^  \([a-z-]*\):$/   \1: { type: string }/p' action.yml
    printf 'jobs:\n action:\n  runs-on: ubuntu-latest\n'
    sed -n '/^  steps:/,$p' action.yml
} >"$project/.github/workflows/steps-of-action.yml"

cd "$project"
actionlint
