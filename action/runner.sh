# shellcheck shell=bash
# Talks to the GitHub Actions runner. The other scripts here source it.
#
# They all keep to Bash 3.2, which macOS has. It takes an empty array for an unset variable, so none uses `set -u`.

# Usage: annotate error|warning|notice TEXT
# The encoding keeps TEXT on one line, where it cannot start another workflow command.
annotate() {
    local text=${2//'%'/%25}
    text=${text//$'\r'/%0D}
    printf '::%s title=fife::%s\n' "$1" "${text//$'\n'/%0A}"
}

fail() {
    annotate error "$1"
    exit 1
}

# Usage: set_output NAME VALUE
set_output() {
    [[ $2 != *[$'\r\n']* ]] || fail "The value of \`$1\` must be one line."
    printf '%s=%s\n' "$1" "$2" >>"$GITHUB_OUTPUT"
}
