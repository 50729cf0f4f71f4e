# Sourced in the repository's root by whatever drives the page in a browser.
# Takes the binary from $TAKT and the browser from $CHROMIUM, or builds the one and installs the other.
# shellcheck shell=bash

if [ -z "${TAKT:-}" ]; then
  cargo build --locked --quiet
  export TAKT=${CARGO_TARGET_DIR:-$PWD/target}/debug/takt
fi

install_packages() {
  [ $# -gt 0 ] || return 0
  local sudo
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" >/dev/null
}

# The shell alone starts a page in a fraction of the time.
find_browser() { command -v chromium-headless-shell || command -v chromium || command -v chromium-browser || command -v google-chrome; }
wanted=()
[ -n "${CHROMIUM:-}" ] || find_browser >/dev/null || wanted+=(chromium-headless-shell fonts-liberation)
command -v npm >/dev/null || wanted+=(nodejs npm)
install_packages "${wanted[@]}"
export CHROMIUM=${CHROMIUM:-$(find_browser)}

here=tests/browser
if ! cmp -s $here/package-lock.json $here/node_modules/installed.json; then
  npm ci --prefix $here --no-audit --no-fund --loglevel=error
  cp $here/package-lock.json $here/node_modules/installed.json
fi
PATH=$PWD/$here/node_modules/.bin:$PATH
