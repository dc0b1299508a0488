# Installs what the tests and checks need. It is sourced from the root of the checkout.

has() { command -v "$1" >/dev/null; }

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

install_packages() {
    has apt-get || { echo "error: install what Debian calls: $*" >&2 && exit 1; }
    # Steps run side by side, and apt fails if another is at work.
    as_root flock .ci apt-get update
    as_root flock .ci env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$@"
}

# The default suffix sorter is written in C.
need_c_compiler() { has cc || install_packages gcc libc6-dev; }

# Puts a virtual environment with the packages of .ci/requirements.txt first on the PATH.
use_python_tools() {
    local venv=$PWD/target/tools/python
    if ! cmp -s .ci/requirements.txt "$venv/requirements.txt" || ! "$venv/bin/python" -c ''; then
        python3 -c 'import ensurepip' || install_packages python3-venv
        python3 -m venv --clear "$venv"
        "$venv/bin/python" -m pip install --quiet --no-compile --disable-pip-version-check -r .ci/requirements.txt
        cp .ci/requirements.txt "$venv"
    fi
    export PATH=$venv/bin:$PATH
    unset PYTHONDONTWRITEBYTECODE # Otherwise each worker of Ray compiles its imports again, for seconds.
}
