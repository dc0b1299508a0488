//! Both sorters against the naive one, and the hooks of a build in blocks.

mod hooks;
mod order;
