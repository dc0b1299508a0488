//! Rules for the shape of the code, checked on its source.

mod circles;
mod hidden;
mod modules;
mod stack;
mod workspace;
