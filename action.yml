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
    - shell: bash
      env:
        # The repository that this action itself came from. Empty for a local copy.
        SOURCE: ${{ github.action_repository }}
      run: |
        bash "$GITHUB_ACTION_PATH/action/install.sh" "$RUNNER_TEMP/git-reviewers" "${SOURCE:+$GITHUB_SERVER_URL/$SOURCE/releases}"
        echo "$RUNNER_TEMP/git-reviewers/bin" >>"$GITHUB_PATH"
    - id: run
      shell: bash
      env:
        ARGUMENTS: ${{ inputs.args }}
        PULL_NUMBER: ${{ inputs.pull-request }}
        GH_TOKEN: ${{ inputs.token }}
      run: bash "$GITHUB_ACTION_PATH/action/run.sh"
