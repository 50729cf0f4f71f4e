# Sourced by the scripts beside it. Keeps one virtual environment under target/, up to date with the named lists.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
venv=$root/target/race-venv

install() {
  [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
  for list in "$@"; do
    cmp -s "$here/$list" "$venv/$list" && continue
    "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile --requirement "$here/$list"
    cp "$here/$list" "$venv/$list"
  done
}

# Runs a module of the benchmark against $TAKT, or else against a fresh release build.
measure() {
  if [ -z "${TAKT:-}" ]; then
    (cd "$root" && cargo build --release --locked --quiet)
    export TAKT=${CARGO_TARGET_DIR:-$root/target}/release/takt
  fi
  PYTHONPATH=$here exec "$1" -m "${@:2}"
}
