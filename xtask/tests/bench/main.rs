//! Runs `cargo xtask bench` as a user does, and checks the layers of the workspace.

#[allow(dead_code)]
#[path = "../../src/random.rs"]
mod random;
mod runs;
#[allow(dead_code)]
#[path = "../../src/measure/texts.rs"]
mod texts;

mod stack;
