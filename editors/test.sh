#!/usr/bin/env bash
# Drive real Neovim and real VS Code on the real server. `make test-editors` runs this with `painleve`
# and `nvim` on the PATH. Name one editor (neovim, vscode) to test it alone, or `screenshot` to take the
# README's picture.
set -euo pipefail

editors=$(cd "$(dirname "$0")" && pwd)
downloads=${XDG_CACHE_HOME:-$HOME/.cache}/painleve-lsp-editor-tests
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PAINLEVE_CACHE_DIR=$scratch/cache

# Take pairs COMMAND:PACKAGE, and install the Debian package of each missing command.
install_missing() {
  local missing=() pair
  for pair in "$@"; do
    command -v "${pair%%:*}" >/dev/null || missing+=("${pair#*:}")
  done
  if [ ${#missing[@]} -eq 0 ]; then
    return
  elif [ "$(id -u)" -ne 0 ] || ! command -v apt-get >/dev/null; then
    echo "The editor tests need these packages: ${missing[*]}" >&2
    exit 1
  fi
  local apt=(apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update
  DEBIAN_FRONTEND=noninteractive "${apt[@]}" install -y --no-install-recommends "${missing[@]}" fonts-dejavu-core
}

test_neovim() {
  nvim --clean --headless -n -l "$editors/neovim/test/run.lua" "$scratch/neovim"
}

test_vscode() {
  install_missing chromium:chromium g++:g++ make:make npm:npm
  bash "$editors/vscode/test/install-code-server.sh" "$downloads/code-server"

  # Build a copy, so that nothing is downloaded into the source tree.
  mkdir "$scratch/vscode"
  tar -C "$editors/vscode" --exclude=node_modules --exclude=dist --exclude=out --exclude='*.vsix' -cf - . |
    tar -C "$scratch/vscode" -xf -
  python3 "$editors/vscode/bundle.py" "$scratch/built" here
  cd "$scratch/vscode"
  npm ci
  npm run lint
  export CODE_SERVER=$downloads/code-server/code-server SAMPLES=$editors/../samples
  VSIX=$(echo "$scratch"/built/*.vsix) npm run "${@:-test}"
}

if [ "${1:-}" = screenshot ]; then
  test_vscode screenshot -- "$(cd "$editors/.." && pwd)/docs/images/vscode.png"
else
  for editor in ${1:-neovim vscode}; do
    "test_$editor"
  done
fi
