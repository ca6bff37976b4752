#!/usr/bin/env bash
# Runs `git reviewers github` in a clone of the base. Nothing from a pull request is checked out or run.
set -uo pipefail

if [[ $(git rev-parse --is-shallow-repository) == true ]]; then
    git fetch --quiet --no-tags --unshallow origin
fi

read -r -d '' -a arguments <<<"${ARGUMENTS:-}"
# `sync` takes neither of these flags.
if [[ ${arguments[0]:-} != sync ]]; then
    [[ " ${arguments[*]:-} " == *" --fetch "* ]] || arguments+=(--fetch)
    [[ -z ${PULL_NUMBER:-} ]] || arguments+=(--pr "$PULL_NUMBER")
fi
exec git reviewers github "${arguments[@]}"
