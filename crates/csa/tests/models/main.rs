//! Every suffix array against a naive model. `QUICKCHECK_TESTS=5000` tries more cases, and `--no-default-features`
//! tries them on the other sorter.

mod naive;
mod texts;

mod arrays;
mod bounds;
mod cases;
mod checker;
mod errors;
