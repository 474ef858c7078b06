# docs/review.md is the manual of this action. Its logic is in action/, and inputs reach those scripts
# only through the environment, so that no shell ever parses them.
name: fife review
description: Checks the tunes of a pull request or a push, and puts what changed in the music in the job's summary.
branding:
  icon: music
  color: blue

inputs:
  path:
    description: The folder of tunes, or one file.
    default: music
  banks:
    description: Banks, one on each line. A line may have wildcards.
  allow-paths:
    description: Other folders that samples may lie in, one on each line.
  options:
    description: Options for both `fife check` and `fife review`, such as `--voices 8`.
  check-options:
    description: Options for `fife check` alone, such as `--max-bytes 8000`.
  review-options:
    description: Options for `fife review` alone, such as `--reverb`.
  base:
    description: A branch, tag or full commit hash to compare with. The event decides by default.
  artifact:
    description: The name under which the page and its WAV files are uploaded. Empty uploads nothing.
    default: music-review
  checkout:
    description: The folder that the repository is checked out in. The other paths start there.
    default: .
  command:
    description: A `fife` command to use, so that none is downloaded or built.
  release:
    description: The tag of the fife release to download. By default it is the action's own tag, if it has one.
  token:
    description: Reads the base commit, if the checkout of a private repository kept no credentials.
    default: ${{ github.token }}

outputs:
  folder:
    description: The folder that holds index.html, summary.md and the WAV files. Empty if there is no page.
    value: ${{ steps.review.outputs.folder }}
  base:
    description: The commit that was compared with. Empty if there was none.
    value: ${{ steps.review.outputs.base }}
  command:
    description: The `fife` command, for later steps.
    value: ${{ steps.find.outputs.command }}

runs:
  using: composite
  steps:
    - name: Find or download fife
      id: find
      shell: bash
      env:
        FIFE_COMMAND: ${{ inputs.command }}
        FIFE_RELEASE: ${{ inputs.release }}
        FIFE_ACTION_REF: ${{ github.action_ref }}
        FIFE_ACTION_REPOSITORY: ${{ github.action_repository }}
      run: bash "$GITHUB_ACTION_PATH/action/install.sh" find

    - name: Restore an earlier build of fife
      id: cache
      if: steps.find.outputs.cache-key != ''
      uses: actions/cache/restore@v6
      with:
        key: ${{ steps.find.outputs.cache-key }}
        path: ${{ steps.find.outputs.command }}

    - name: Build fife
      if: steps.find.outputs.cache-key != '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/install.sh" build

    # Saved now, because a cache that is saved at the job's end is lost when a tune fails.
    - name: Save the build
      if: steps.find.outputs.cache-key != '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v6
      with:
        key: ${{ steps.find.outputs.cache-key }}
        path: ${{ steps.find.outputs.command }}

    - name: Check and review the tunes
      id: review
      shell: bash
      working-directory: ${{ inputs.checkout }}
      env:
        FIFE_COMMAND: ${{ steps.find.outputs.command }}
        FIFE_PATH: ${{ inputs.path }}
        FIFE_BANKS: ${{ inputs.banks }}
        FIFE_ALLOW_PATHS: ${{ inputs.allow-paths }}
        FIFE_OPTIONS: ${{ inputs.options }}
        FIFE_CHECK_OPTIONS: ${{ inputs.check-options }}
        FIFE_REVIEW_OPTIONS: ${{ inputs.review-options }}
        FIFE_BASE: ${{ inputs.base }}
        FIFE_TOKEN: ${{ inputs.token }}
        FIFE_TARGET_COMMIT: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha }}
        FIFE_PROPOSED_COMMIT: ${{ github.event.pull_request.head.sha }}
        FIFE_BEFORE_COMMIT: ${{ github.event.before }}
        FIFE_DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: bash "$GITHUB_ACTION_PATH/action/review.sh"

    - name: Upload the page
      id: upload
      if: ${{ !cancelled() && steps.review.outputs.folder != '' && inputs.artifact != '' }}
      uses: actions/upload-artifact@v7
      with:
        name: ${{ inputs.artifact }}
        path: ${{ steps.review.outputs.folder }}

    - name: Link to the page
      if: ${{ !cancelled() && steps.upload.outputs.artifact-url != '' }}
      shell: bash
      env:
        URL: ${{ steps.upload.outputs.artifact-url }}
      run: printf '\nTo see and hear the tunes, [download the review](%s) and open index.html.\n' "$URL" >>"$GITHUB_STEP_SUMMARY"
