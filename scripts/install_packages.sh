#!/usr/bin/env bash
# Installs the Debian packages that the tests use. With --bench, also those of the benchmarks.
set -euo pipefail

packages=(
  # trying the installs
  git
  # android
  aapt adb android-framework-res apksigner default-jdk-headless dexdump enjarify libsmali-java
  zipalign
  # cli
  acl fish tmux zsh
  # crypto
  ca-certificates default-jre-headless openssh-client openssl python3-argon2 python3-bcrypt time
  # db
  pgbouncer postgresql
  # gpu
  libvulkan1 mesa-opencl-icd mesa-vulkan-drivers ocl-icd-libopencl1 oclgrind pocl-opencl-icd
  # nlp
  python3-nltk python3-sklearn
  # pdf
  fonts-dejavu-core fonts-droid-fallback fonts-noto-cjk fonts-noto-core fonts-urw-base35
  fonts-noto-cjk-extra fonts-noto-color-emoji fonts-noto-extra fonts-noto-mono fonts-noto-ui-core
  fonts-noto-ui-extra iso-codes mupdf-tools poppler-utils python3-brotli python3-fonttools qpdf woff2
  libnss3-tools poppler-data python3-pil
  adwaita-icon-theme cmark-gfm graphviz librsvg2-bin python3-matplotlib tango-icon-theme
  # sessions
  redis-server
  # web
  chromium curl
  # yaml
  python3-yaml
)
if [ "${1:-}" = --bench ]; then
  packages+=(libclblast1 libopenblas0-pthread python3-pyopencl wrk)
fi

missing=()
for package in "${packages[@]}"; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=()
[ "$(id -u)" -eq 0 ] || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}"
