#!/usr/bin/env bash
# Installs the programs that the tests use: Bun from npm, and the others from conda-forge. It needs
# micromamba.
set -euo pipefail

packages=(
  go-yq=4
  harfbuzz=14
  opensearch=3
  pyhanko
  verapdf
)

# Each gets a folder of its own, so that none settles another's Java or Python. They stay off PATH,
# where their OpenSSL and Python would hide Debian's.
root="${PLINTH_PROGRAMS:-$HOME/.cache/plinth/programs}"
for package in "${packages[@]}"; do
  folder="$root/${package//=/-}"
  [ ! -e "$folder/.installed" ] || continue
  rm -rf "$folder"
  micromamba create --yes --quiet --prefix "$folder" --override-channels -c conda-forge "$package"
  touch "$folder/.installed"
done

# conda-forge's Bun is older.
[ -x "$root/bun-1.5/bin/bun" ] || npm install --global --silent --prefix "$root/bun-1.5" bun@1.5
