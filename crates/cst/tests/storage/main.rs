//! Saving, loading and mapping, for the structures of all four libraries. They are tested here, where all are in reach.

mod checksums;
mod crafted;
mod damage;
mod fixtures;
mod kinds;
mod maps;
mod memory;
mod queries;
mod round_trip;
mod samples;
mod saving;
