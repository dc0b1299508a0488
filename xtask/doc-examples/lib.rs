//! `cargo test -p doc-examples` runs every Rust example in the README files and in `docs/`. `build.rs` finds them.

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/examples.rs"));
