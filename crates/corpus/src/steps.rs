//! Sharded builds and searches as independent steps, for a scheduler to spread over machines that share a folder.
//!
//! [`Builder::build_folder`](crate::Builder::build_folder), [`Index::repeated_ranges`](crate::Index::repeated_ranges)
//! and [`Index::dedup`](crate::Index::dedup) do the same work in one process. Here each loop could run anywhere, in any
//! order, and any turn of it twice:
//!
//! ```
//! use wee_corpus::steps::{BuildStep, RepeatSearch, ShardWriter};
//! use wee_corpus::{AnyIndex, Builder, Reader, Span};
//!
//! # let desk = tempfile::tempdir()?;
//! # let (genome, folder, exchange) = (desk.path().join("a.fa"), desk.path().join("index"), desk.path());
//! std::fs::write(&genome, ">a\nGATTACA\n>b\nCCTTACC\n")?;
//! let builder = Builder::new().shard_size(10);
//! let (writer, mut records) = (ShardWriter::lock(&builder, &folder)?, Vec::new());
//! for step in BuildStep::plan(&builder, &Reader::new().inputs([genome])?, &folder)? {
//!     records.extend(step.run(&builder, &folder)?);
//! }
//! let AnyIndex::U8(index) = writer.commit(records)? else { panic!("FASTA gives bytes") };
//!
//! let search = RepeatSearch::new(index.manifest().unwrap(), 4, true, exchange);
//! for shard in index.shards() {
//!     search.scatter(shard)?;
//! }
//! for part in 0..search.part_count() {
//!     search.compare(part)?;
//! }
//! assert!(search.ranges(&index.shards()[1])?.eq([Span { document: 1, start: 2, end: 6 }]));
//! # Ok::<(), wee_corpus::Error>(())
//! ```
//!
//! A process opens just its own shards with [`AnyIndex::map_shards`](crate::AnyIndex::map_shards), and writes their
//! documents without the repeats with [`Index::cut`](crate::Index::cut), as a part of a [`DedupOutput`].

pub use crate::dedup::DedupOutput;
pub use crate::repeats::RepeatSearch;
pub use crate::saved::manifest::{Manifest, ShardRecord};
pub use crate::sharding::{BuildStep, ShardWriter};
