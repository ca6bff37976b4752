#!/usr/bin/env bash
# Makes target/deb/git-reviewers_ARCH.deb from the Linux archives that `dist build` left in target/distrib.
# Usage: deb.sh x86_64|aarch64...
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

field() { sed -n "/^$1 = /{s/[^\"]*\"\(.*\)\"/\1/p;q;}" Cargo.toml; }

mkdir -p target/deb
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for processor in "$@"; do
    case $processor in
        x86_64) architecture=amd64 ;;
        aarch64) architecture=arm64 ;;
        *) echo "error: there is no archive for $processor" >&2 && exit 2 ;;
    esac
    name=git-reviewers-$processor-unknown-linux-musl
    tar -xzf "target/distrib/$name.tar.gz" -C "$work"
    root=$work/$architecture
    put() { install -D -m "$1" "$work/$name/$2" "$root/usr/$3"; }
    put 755 git-reviewers bin/git-reviewers
    put 644 man/git-reviewers.1 share/man/man1/git-reviewers.1
    put 644 completions/git-reviewers.bash share/bash-completion/completions/git-reviewers
    put 644 completions/_git-reviewers share/zsh/vendor-completions/_git-reviewers
    put 644 completions/git-reviewers.fish share/fish/vendor_completions.d/git-reviewers.fish
    put 644 completions/git-reviewers.conf.fish share/fish/vendor_conf.d/git-reviewers.fish
    put 644 CHANGELOG.md share/doc/git-reviewers/changelog
    cat "$work/$name"/{LICENSE-MIT,LICENSE-APACHE,THIRD-PARTY-LICENSES.md} >"$root/usr/share/doc/git-reviewers/copyright"
    gzip -9n "$root"/usr/share/{man/man1/git-reviewers.1,doc/git-reviewers/changelog}

    mkdir "$root/DEBIAN"
    # Debian sorts a version with `~` before the release, as Cargo does with `-`.
    cat >"$root/DEBIAN/control" <<END
Package: git-reviewers
Version: $(field version | sed 's/-/~/')
Architecture: $architecture
Maintainer: The git-reviewers developers
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: git (>= 1:2.31)
Recommends: man-db, bash-completion
Section: vcs
Priority: optional
Homepage: $(field repository)
Description: $(field description)
END
    package=git-reviewers_$architecture.deb
    dpkg-deb --root-owner-group -Zxz --build "$root" "target/deb/$package"
    (cd target/deb && sha256sum -b "$package" >"$package.sha256")
done
