//! The tree and its range minima against naive models. `QUICKCHECK_TESTS=5000` tries more cases.

#[path = "../../../csa/tests/models/naive.rs"]
mod naive;
#[path = "../../../csa/tests/models/texts.rs"]
mod texts;

mod cases;
mod checker;
mod naive_tree;
mod range_minima;
mod repetitive;
mod sizes;
// Only a debug build counts steps.
#[cfg(debug_assertions)]
mod steps;
mod trees;
mod walks;
