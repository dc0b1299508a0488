//! The generator behind every workload and generated text.

pub use wee_benches::SplitMix64;
