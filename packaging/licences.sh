#!/usr/bin/env bash
# Writes THIRD-PARTY-LICENSES.md, for the archives: the licences of all that this system's build links in.
set -euo pipefail
cd "$(dirname "$0")/.."

linked=$(cargo tree --locked --edges normal,no-proc-macro --prefix none --format '{p}' | cut -d' ' -f1,2)
system=$(rustc -vV | sed -n 's/^host: //p')
{
    echo "# Licences of the code that git-reviewers includes"
    cargo metadata --locked --format-version 1 --filter-platform "$system" |
        jq -r '.packages[] | select(.source) | [.name, .version, .license // "see below", .manifest_path] | join("|")' |
        tr -d '\r' |
        while IFS='|' read -r name version licence manifest; do
            grep -qxF "$name v$version" <<<"$linked" || continue
            printf '\n## %s %s (%s)\n' "$name" "$version" "$licence"
            # Crates that bundle C code keep its licence further down.
            (cd "$(dirname "$manifest")" &&
                find . -maxdepth 4 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) | sort |
                while read -r file; do
                    printf '\n### %s\n\n' "${file#./}"
                    sed 's/^/    /' "$file"
                done)
        done
    echo
    cargo run --quiet --locked --example syntax_licences
} >THIRD-PARTY-LICENSES.md
