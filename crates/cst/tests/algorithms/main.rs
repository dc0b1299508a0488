//! The algorithms against brute force, and on inputs that other libraries get wrong.

mod cases;
mod drawing;
mod matches;
mod model;
mod patterns;
mod reads;
mod repeats;
