//! The lowest layer: what depends on the processor or on the operating system. It knows no structure and no file.

pub mod controls;
pub mod cpu;
pub mod huge_pages;
