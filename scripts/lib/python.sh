# shellcheck shell=sh
# The Python environment of the tests and linters. Expects build.sh.
: "${root:?}"

# Puts target/venv first on PATH, creating it or bringing it up to date if need be.
use_python_tools() {
    venv=$root/target/venv
    if ! cmp -s "$root/tests/requirements.txt" "$venv/requirements.txt"; then
        need python3 "Python 3.10 or later"
        python3 -m venv "$venv" || fail "Python's venv module is missing; Debian has it in python3-venv"
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --requirement "$root/tests/requirements.txt"
        cp "$root/tests/requirements.txt" "$venv"
    fi
    PATH=$venv/bin:$PATH
}

# install_python_package DIR: builds the package dgrw into DIR, and lets Python find it there.
# It takes the maturin of target/venv, and whatever Cargo has built for release.
install_python_package() {
    rm -rf "$1"
    python -m pip install --quiet --disable-pip-version-check --no-build-isolation --no-deps \
        --target "$1" "$root"
    export PYTHONPATH="$1${PYTHONPATH:+:$PYTHONPATH}"
}
