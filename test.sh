#!/usr/bin/env bash
# Runs all tests: `./test.sh`, `./test.sh rust`, or `./test.sh python [ARGUMENTS OF PYTEST]`.
# It needs a Rust toolchain, and sets up the rest; Python's packages go into target/tools.
set -euo pipefail
cd "$(dirname "$0")"
source .ci/tools.sh

test_rust() {
    has bwa || install_packages bwa
    cargo test --workspace
}

test_python() {
    use_python_tools
    # Selecting what `cargo test --workspace` does gives every crate the same features, so only the module is compiled.
    cargo build --workspace --lib --tests
    local suffix=so
    [ "$(uname)" != Darwin ] || suffix=dylib
    # A copy over the old file would change it under a process that has it loaded.
    rm -f crates/python/python/wee/_native.abi3.so
    cp "${CARGO_TARGET_DIR:-target}/debug/libwee_python.$suffix" crates/python/python/wee/_native.abi3.so
    export PYTHONPATH=$PWD/crates/python/python
    cd crates/python
    python -m pytest "$@"
}

need_c_compiler
case ${1:-all} in
    all) test_rust; test_python ;;
    rust) test_rust ;;
    python) test_python "${@:2}" ;;
    *) echo "usage: ./test.sh [rust | python [ARGUMENTS OF PYTEST]]" >&2 && exit 2 ;;
esac
