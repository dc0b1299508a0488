//! One module for each subcommand: its flags, and what it prints.

pub mod build;
pub mod change;
pub mod count;
mod decontaminate;
pub mod dedup;
pub mod documents;
pub mod draw;
pub mod extract;
pub mod info;
pub mod locate;
pub mod markers;
pub mod matching;
pub mod mummer;
pub mod overlap;
pub mod repeats;
pub mod scores;
mod super_maximal;
pub mod verify;
