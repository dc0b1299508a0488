//! Runs `cargo xtask bench` as a user does, and checks the layers of the workspace.

mod runs;
mod stack;
