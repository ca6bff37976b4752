#!/usr/bin/env bash
# Puts the program into DIRECTORY/bin: the release of this checkout's version, or a build if there is none.
# Usage: install.sh DIRECTORY [RELEASES_URL]
set -euo pipefail
destination=$1 releases=${2:-}
# From here, no cargo settings of the user's repository apply.
cd "$(dirname "$0")/.."

version=$(sed -n '/^version = /{s/[^"]*"\([^"]*\)".*/\1/p;q;}' Cargo.toml)
case "${RUNNER_OS:-}-${RUNNER_ARCH:-}" in
    Linux-X64) archive=x86_64-unknown-linux-musl.tar.gz ;;
    Linux-ARM64) archive=aarch64-unknown-linux-musl.tar.gz ;;
    macOS-X64) archive=x86_64-apple-darwin.tar.gz ;;
    macOS-ARM64) archive=aarch64-apple-darwin.tar.gz ;;
    Windows-X64) archive=x86_64-pc-windows-msvc.zip ;;
    *) archive='' ;;
esac

build() {
    echo "There is no download of version $version for this runner, so it is built." >&2
    exec cargo install --locked --path . --root "$destination" --no-default-features --features forge
}
[[ -n $archive && -n $releases ]] || build

archive=git-reviewers-$archive
url=$releases/download/v$version/$archive
mkdir -p "$destination/bin" "$destination/download"
# Any other failure than "not found" is an error, and no reason to compile for minutes.
status=$(curl --silent --show-error --location --retry 3 --write-out '%{http_code}' \
    --output "$destination/download/$archive" "$url")
[[ $status != 404 ]] || build
[[ $status == 200 ]] || { echo "error: $url answered with status $status" >&2 && exit 1; }

cd "$destination/download"
published=$(curl --silent --show-error --location --retry 3 --fail "$url.sha256")
if command -v sha256sum >/dev/null; then actual=$(sha256sum "$archive"); else actual=$(shasum -a 256 "$archive"); fi
if [[ ${actual:0:64} != "${published:0:64}" ]]; then
    echo "error: $url does not have the checksum that was published with it" >&2
    exit 1
fi

case $archive in
    *.zip) unzip -oq "$archive" git-reviewers.exe -d ../bin ;;
    *) tar -xzf "$archive" && mv "${archive%.tar.gz}/git-reviewers" ../bin ;;
esac
