#!/usr/bin/env bash
# Checks the tunes in the current checkout, compares them with an earlier commit, and writes the job's summary.
# action.yml lists the variables that this reads. It exits 1 if a tune fails, after writing all that it can.
set -eo pipefail
scripts=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=action/runner.sh
source "$scripts/runner.sh"
# shellcheck source=action/base.sh
source "$scripts/base.sh"

# GitHub drops a summary of over 1 MiB. These keep the problems under 100 kB, and fife keeps its table under 300 kB.
MAX_PROBLEM_LINES=50
MAX_PROBLEM_CHARACTERS=400

# Usage: read_paths INPUT TEXT
# Sets `paths` to the lines of TEXT. Each starts with `./`, so that none is taken for an option.
read_paths() {
    local line
    paths=()
    while read -r line; do
        line=${line//\\//}
        [[ -n $line ]] || continue
        if [[ $line == /* || $line == ?:/* || /$line/ == */../* ]]; then
            fail "The input \`$1\` takes paths from the root of the repository, without \`..\`: $line"
        fi
        paths+=("./${line#./}")
    done <<<"${2//$'\r'/}"
}

# Usage: read_options INPUT TEXT
# Sets `words` to the words of TEXT. xargs understands quotes as a shell does, but expands nothing.
read_options() {
    local word
    words=()
    [[ $2 == *[![:space:]]* ]] || return 0
    xargs printf '%s\0' <<<"$2" >"$work/words" || fail "The input \`$1\` has a quote that is not closed."
    while IFS= read -r -d '' word; do
        case ${word%%=*} in
        --bank | --old-bank | --allow-path)
            fail "Use the inputs \`banks\` and \`allow-paths\` in place of $word, so that each commit has its own."
            ;;
        esac
        words+=("$word")
    done <"$work/words"
}

# Usage: match FOLDER PATTERN
# Sets `matches` to the files that a name or a pattern stands for in FOLDER, in order of name.
match() {
    local file IFS=
    matches=()
    if [[ -f $1/$2 ]]; then
        matches=("$1/$2")
        return
    fi
    # Unquoted so that its wildcards expand. With an empty IFS it is not split.
    for file in "$1"/$2; do
        if [[ -f $file ]]; then matches+=("$file"); fi
    done
}

# Sets `new_banks` and `old_banks` to options for fife. A bank may be in only one of the commits.
find_banks() {
    local pattern file count
    new_banks=()
    old_banks=()
    for pattern in "${banks[@]}"; do
        match . "${pattern#./}"
        count=${#matches[@]}
        for file in "${matches[@]}"; do new_banks+=(--bank "$file"); done
        match "$old" "${pattern#./}"
        for file in "${matches[@]}"; do old_banks+=(--old-bank "$file"); done
        if ((count + ${#matches[@]} == 0)) && [[ $pattern != *[*?]* ]]; then
            fail "The input \`banks\` names a file that neither commit has: $pattern"
        fi
    done
}

# Copies the tunes and banks of the base into `old`, with every folder that their samples may lie in.
copy_base() {
    local wanted=("${allowed[@]}") name
    if [[ -d $path ]]; then wanted+=("$path"); else wanted+=("$(dirname "$path")"); fi
    for name in "${banks[@]}"; do
        # The folder above the first wildcard, or else the bank's own.
        name=${name%%[*?[]*}
        wanted+=("${name%/*}")
    done
    copy_from_commit "$base" "$old" "${wanted[@]}"
}

summarize() {
    printf '%s\n\n' "$@" >>"$GITHUB_STEP_SUMMARY"
}

# Lists what `fife check` reports, errors first. In an indented code block no text is markup.
summarize_problems() {
    local line count=0
    "$FIFE_COMMAND" "${check[@]}" --message-format short >"$work/problems" 2>&1 || true
    summarize '### The music check failed'
    while IFS= read -r line; do
        count=$((count + 1))
        if ((count <= MAX_PROBLEM_LINES)); then
            line=${line//$'\r'/ }
            printf '    %s\n' "${line:0:MAX_PROBLEM_CHARACTERS}"
        fi
    done >>"$GITHUB_STEP_SUMMARY" < <(
        grep -F 'error[' "$work/problems" || true
        grep -vF 'error[' "$work/problems"
    )
    echo >>"$GITHUB_STEP_SUMMARY"
    ((count <= MAX_PROBLEM_LINES)) || summarize "The log has $((count - MAX_PROBLEM_LINES)) more lines."
}

# Usage: review BASELINE [OPTION...]
review() {
    # Without any --old-bank, fife would compile the old tunes with the new banks.
    "$FIFE_COMMAND" review "$path" --output "$page" --old-bank "$work/empty.toml" --baseline "$@" \
        "${new_banks[@]}" "${shared_options[@]}" "${review_options[@]}"
}

[[ $(git rev-parse --is-inside-work-tree --show-prefix) == true ]] ||
    fail "This folder is not the root of a Git checkout. Run actions/checkout first, and give its \`path\` as \`checkout\`."
work=$(mktemp -d "$RUNNER_TEMP/fife-review.XXXXXX")
old=$work/base
page=$work/review
mkdir "$old" "$work/empty"
: >"$work/empty.toml"

read_paths path "$FIFE_PATH"
((${#paths[@]} == 1)) || fail "The input \`path\` takes one folder or file. Use the action once for each."
path=${paths[0]}
read_paths banks "$FIFE_BANKS"
banks=("${paths[@]}")
read_paths allow-paths "$FIFE_ALLOW_PATHS"
allowed=("${paths[@]}")
read_options check-options "$FIFE_CHECK_OPTIONS"
check_options=("${words[@]}")
read_options review-options "$FIFE_REVIEW_OPTIONS"
review_options=("${words[@]}")
read_options options "$FIFE_OPTIONS"
shared_options=("${words[@]}")
for folder in "${allowed[@]}"; do
    shared_options+=(--allow-path "$folder")
    review_options+=(--allow-path "$old/$folder")
done

base=$(find_base) ||
    fail "The commit to compare with cannot be fetched. Check the input \`base\`, and that the job has \`contents: read\`."
set_output base "$base"
[[ -z $base ]] || copy_base || fail "The files of commit $base cannot be read."
find_banks

if [[ ! -e $path ]]; then
    [[ -e $old/$path ]] || fail "The input \`path\` names something that neither commit has: $path"
    summarize '### Music review' "Every tune was removed since $base."
    exit 0
fi

status=0
check=(check "$path" "${new_banks[@]}" "${shared_options[@]}" "${check_options[@]}")
"$FIFE_COMMAND" "${check[@]}" --message-format github || {
    status=1
    summarize_problems
}

baseline=$old/$path
[[ -e $baseline ]] || baseline=$work/empty
if [[ -n $base ]]; then remark="Compared with $base."; else remark="There is no earlier commit to compare with."; fi
review_status=0
review "$baseline" "${old_banks[@]}" || review_status=1
if [[ ! -f $page/summary.md && -n $base ]]; then
    # An error in an old bank must not fail the change that mends it.
    echo "Trying again without the tunes and banks of $base."
    remark="The music of $base does not compile, so every tune is listed as new."
    review_status=0
    review "$work/empty" || review_status=1
fi
if [[ -f $page/summary.md ]]; then
    summarize "$(<"$page/summary.md")" "$remark"
    set_output folder "$page"
elif ((status == 0)); then
    summarize '### Music review' "The review could not be written. The log says why."
fi
exit $((status | review_status))
