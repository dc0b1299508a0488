//! The succinct structures. They keep their arrays in `storage`, and run their inner loops on the kernels of `system`.

pub mod alphabet;
pub mod bisect;
pub mod bit_writer;
pub mod elias_fano;
pub mod minima;
pub mod packed;
pub mod parentheses;
pub mod rank_select;
pub mod sequence;
