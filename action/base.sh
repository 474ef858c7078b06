# shellcheck shell=bash
# Finds the commit to compare with, and copies files out of it. review.sh sources it.
#
# The checkout may hold a single commit. This fetches what it lacks, and leaves its files, index and branches alone.

# Git asks the credential helper only if the server wants a login, and only for that server.
# The helper's own shell expands the token, which keeps it off the command line.
# shellcheck disable=SC2016
git_with_token() {
    local helper='!f() { echo username=x-access-token; echo "password=$FIFE_TOKEN"; }; f'
    GIT_TERMINAL_PROMPT=0 git -c "credential.${GITHUB_SERVER_URL:-https://github.com}.helper=$helper" "$@"
}

fetch() {
    git_with_token fetch --quiet --no-tags --no-recurse-submodules --refmap= "$@"
}

is_shallow() {
    [[ $(git rev-parse --is-shallow-repository) == true ]]
}

# Prints the commit that a full hash, or a branch or tag of the remote, stands for.
fetch_commit() {
    if [[ $1 =~ ^[0-9a-f]{40,64}$ ]] && git rev-parse --quiet --verify "$1^{commit}"; then
        return
    fi
    # With a colon or a wildcard it would be a refspec, which can move a branch.
    git check-ref-format "refs/$1" || return 1
    # A depth would cut short a complete history.
    local depth=()
    if is_shallow; then depth=(--depth=1); fi
    fetch "${depth[@]}" -- origin "$1" && git rev-parse --verify 'FETCH_HEAD^{commit}'
}

# Prints the commit at which HEAD left the history of a branch or a commit.
merge_base_with() {
    local other head more
    other=$(fetch_commit "$1") || return 1
    head=$(git rev-parse HEAD)
    for more in --deepen=64 --deepen=1024 --unshallow; do
        # The answer is certain once no commit that only one side has is at the edge of the shallow history.
        is_shallow || break
        git rev-list "$other...$head" | grep -Fxf "$(git rev-parse --git-path shallow)" >/dev/null || break
        fetch "$more" origin "$other" "$head" || return 1
    done
    git merge-base "$other" "$head"
}

# Usage: parent N
# Reads the commit object, because `HEAD^` has no meaning at the edge of a shallow history.
parent() {
    git cat-file commit HEAD | sed -n '1,/^$/s/^parent //p' | sed -n "$1p"
}

# Prints the commit to compare with, or nothing if there is no earlier one. Fails if it cannot be fetched.
find_base() {
    if [[ -n $FIFE_BASE ]]; then
        fetch_commit "$FIFE_BASE"
    elif [[ -n $FIFE_PROPOSED_COMMIT && $(parent 2) == "$FIFE_PROPOSED_COMMIT" ]]; then
        # GitHub's trial merge. Its first parent may be newer than the base that the event names.
        fetch_commit "$(parent 1)"
    elif [[ -n $FIFE_TARGET_COMMIT ]]; then
        merge_base_with "$FIFE_TARGET_COMMIT"
    elif [[ $FIFE_BEFORE_COMMIT == *[1-9a-f]* ]] && fetch_commit "$FIFE_BEFORE_COMMIT"; then
        # A push. The hash is all zeros for a new branch, and may be gone after a forced push.
        return
    elif [[ -n $FIFE_DEFAULT_BRANCH && $GITHUB_REF == refs/heads/* && $GITHUB_REF != "refs/heads/$FIFE_DEFAULT_BRANCH" ]]; then
        local default
        default=$(fetch_commit "refs/heads/$FIFE_DEFAULT_BRANCH") || return 1
        # A branch may share no history with the default one.
        merge_base_with "$default" || true
    elif [[ $GITHUB_REF == refs/heads/* && $FIFE_BEFORE_COMMIT =~ ^0+$ ]]; then
        # The first push to the repository.
        return
    elif [[ -n $(parent 1) ]]; then
        fetch_commit "$(parent 1)"
    fi
}

# Usage: copy_from_commit COMMIT FOLDER PATH...
# Copies those of the paths that the commit has. Unlike `git archive`, it does not obey `export-ignore`.
copy_from_commit() (
    local commit=$1 folder=$2
    shift 2
    export GIT_INDEX_FILE=$folder.index GIT_LITERAL_PATHSPECS=1
    git_with_token -c core.sparseCheckout=false read-tree "$commit" || return 1
    # A symbolic link may lead anywhere in the tree.
    if git ls-files --stage | grep '^120000 ' >/dev/null; then set -- .; fi
    git ls-files -z -- "$@" | git_with_token checkout-index -z --stdin --prefix="$folder/"
)
