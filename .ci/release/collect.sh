#!/usr/bin/env bash
# Usage: collect.sh DIR
# Makes the files of every build in DIR ready for a release: checks that each system's command gave the same
# blobs and samples, removes those records, and writes SHA256SUMS. Prints the release's notes.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
cd "${1:?Usage: collect.sh DIR}"

records=(*.outputs)
if [[ ! -s ${records[0]} ]]; then
    echo "$1 holds no build of the command." >&2
    exit 1
fi
for record in "${records[@]}"; do
    if ! diff "${records[0]}" "$record" >&2; then
        echo "The commands for ${records[0]%.*} and ${record%.*} do not write the same files." >&2
        exit 1
    fi
done
rm -- "${records[@]}"
sha256sum -- fife-* >SHA256SUMS

version=$("$root/.ci/release/version.sh")
# A release's page is not in the repository, so the changelog's relative links need the tag's address.
awk -v version="$version" '/^## / { inside = $2 == version; next } inside' "$root/CHANGELOG.md" |
    sed -E "s|\]\(([^):]+)\)|](${GITHUB_SERVER_URL:-}/${GITHUB_REPOSITORY:-}/blob/v$version/\1)|g"
