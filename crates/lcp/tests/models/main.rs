//! Every LCP array against a naive model, and Wee LCP against its bounds. `QUICKCHECK_TESTS=5000` tries more cases.

#[path = "../../../csa/tests/models/naive.rs"]
mod naive;
#[path = "../../../csa/tests/models/texts.rs"]
mod texts;

mod arrays;
mod bounds;
mod cases;
mod foreign;
mod steps;
