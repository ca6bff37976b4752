name: git reviewers
description: Suggests reviewers for a pull request and checks its approval rules
inputs:
  args:
    description: Flags for `git reviewers github`, separated by white space
    default: --comment --request --status
  pull-request:
    description: The pull request's number, if the event does not name it
    default: ${{ github.event.pull_request.number || github.event.issue.number }}
  token:
    description: Needs to read organisation members if the rules name teams
    default: ${{ github.token }}
outputs:
  reviewers:
    description: The suggested logins, separated by commas
    value: ${{ steps.run.outputs.reviewers }}
  needed:
    description: The fewest logins and teams whose approval would meet the rules
    value: ${{ steps.run.outputs.needed }}
  status:
    description: met, missing or undetermined
    value: ${{ steps.run.outputs.status }}
  passes:
    description: true unless an enforced requirement is open
    value: ${{ steps.run.outputs.passes }}
runs:
  using: composite
  steps:
    - id: source
      shell: bash
      working-directory: ${{ github.action_path }}
      run: echo "hash=$(find Cargo.toml Cargo.lock src -type f | sort | xargs cat | git hash-object --stdin)" >>"$GITHUB_OUTPUT"
    - id: cache
      uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/git-reviewers
        key: git-reviewers-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}
    # From the action's own directory, so that no cargo settings of the repository apply.
    - if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: cargo install --locked --path . --root "$RUNNER_TEMP/git-reviewers"
    - id: run
      shell: bash
      env:
        ARGUMENTS: ${{ inputs.args }}
        PULL_NUMBER: ${{ inputs.pull-request }}
        GH_TOKEN: ${{ inputs.token }}
      run: PATH="$RUNNER_TEMP/git-reviewers/bin:$PATH" bash "$GITHUB_ACTION_PATH/action/run.sh"
