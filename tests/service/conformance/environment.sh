# Puts the Python tools of requirements.txt on the path, and installs them first if need be.
requirements=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/requirements.txt
tools=$(dirname "$requirements")/.venv
if ! cmp -s "$requirements" "$tools/requirements.txt"; then
    python3 -m venv --clear "$tools"
    "$tools/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$requirements"
    cp "$requirements" "$tools/"
fi
PATH=$tools/bin:$PATH
