name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # The tests find their programs and fonts where Debian puts them.
    container: node:26-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: bash scripts/install_packages.sh
      - uses: mamba-org/setup-micromamba@v3
      - run: bash scripts/install_programs.sh
      - uses: denoland/setup-deno@v2
        with:
          deno-version-file: .dvmrc
      - run: deno install --frozen
      - run: deno task check
      # The public test data is not in the repository, so the tests that need it are ignored.
      - run: deno task test
      - run: deno run -A _testing/try_installs.ts

  binary:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, file: plinth, name: plinth-linux-x64 }
          - { os: macos-latest, file: plinth, name: plinth-macos-arm64 }
          - { os: windows-latest, file: plinth.exe, name: plinth-windows-x64.exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version-file: .dvmrc
      - uses: actions/setup-node@v7
        with:
          node-version: 26
      - name: Test this system's native clock
        run: deno task test time/
      - run: deno task compile
      - name: Try the binary in an empty folder
        run: |
          mkdir dist
          mv "out/${{ matrix.file }}" "dist/${{ matrix.name }}"
          plinth="$PWD/dist/${{ matrix.name }}"
          cd "$(mktemp -d)"
          "$plinth" doctor
          printf 'port: 80\n' > shop.yaml
          test "$("$plinth" yaml get shop.yaml port)" = 80
          printf '# Tea\n\nSteep it.\n' > tea.md
          "$plinth" search . steeping | grep tea.md
          "$plinth" pdf tea.md --out tea.pdf
          "$plinth" keygen --out key
          "$plinth" sign tea.pdf --key key
          "$plinth" verify tea.pdf --key key.pub
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.name }}
          path: dist/

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, binary]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      # JSR takes this token in place of a secret, and records provenance from it.
      id-token: write
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version-file: .dvmrc
      - name: Check that the tag is the package's version
        run: test "v$(jq -r .version deno.json)" = "$GITHUB_REF_NAME"
      - run: deno publish
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - name: Attach the binaries and their checksums
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum plinth-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --generate-notes plinth-* SHA256SUMS
