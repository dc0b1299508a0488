//! The algorithms against brute force, and on inputs that other libraries get wrong.

mod cases;
mod documents;
mod drawing;
mod markers;
mod matches;
mod model;
mod patterns;
mod reads;
mod repeats;
mod scores;
