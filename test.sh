#!/usr/bin/env bash
# Runs all tests: `./test.sh`. `rust`, `python` or `ray` picks some; the last two pass further arguments to pytest.
# It needs a Rust toolchain, and sets up the rest; Python's packages go into target/tools.
set -euo pipefail
cd "$(dirname "$0")"
source .ci/tools.sh

test_rust() {
    has bwa || install_packages bwa
    cargo test --workspace
}

build_module() {
    # Selecting what `cargo test --workspace` does gives every crate the same features, so only the module is compiled.
    cargo build --workspace --lib --tests
    use_python_tools # Only now, since PyO3 is compiled again whenever PATH changes.
    local suffix=so
    [ "$(uname)" != Darwin ] || suffix=dylib
    # A copy over the old file would change it under a process that has it loaded.
    rm -f crates/python/python/wee/_native.abi3.so
    cp "${CARGO_TARGET_DIR:-target}/debug/libwee_python.$suffix" crates/python/python/wee/_native.abi3.so
    export PYTHONPATH=$PWD/crates/python/python
}

test_python() { (cd crates/python && python -m pytest "$@"); }

# Ray probes for an outside address as it starts, so it gets a network that has only loopback.
test_ray() {
    if [ "$(uname)" != Linux ]; then
        echo "the tests of wee.ray are left out: they need Linux's network namespaces" >&2
        return
    fi
    has ip || install_packages iproute2
    local isolated=(unshare --net)
    [ "$(id -u)" = 0 ] || isolated+=(--map-root-user)
    (cd crates/python && "${isolated[@]}" sh -c 'ip link set lo up && python -m pytest tests/cluster "$@"' sh "$@")
}

need_c_compiler
case ${1:-all} in
    all) test_rust; build_module; test_python; test_ray ;;
    rust) test_rust ;;
    python | ray) build_module; "test_$1" "${@:2}" ;;
    *) echo "usage: ./test.sh [rust | python [ARGUMENTS OF PYTEST] | ray [ARGUMENTS OF PYTEST]]" >&2 && exit 2 ;;
esac
