//! Adds up the memory of a build from bounds on its parts.

use super::Resources;
use super::survey::Survey;
use crate::Text;
use std::ops::Add;
use wee_bits::internal::bit_width;
use wee_bits::{Error, Result, Symbol};

/// The program itself, and the buffers of a pass over the rows.
const BASE_BYTES: usize = 8 << 20;
/// The part of that which is for an index's tables of fixed size.
const SMALL_TABLES: usize = 32 << 10;
/// A thread's stack and small buffers.
const THREAD_BYTES: usize = 1 << 19;
/// The allowance for the allocator, which copies small vectors as they grow and holds on to freed ones, but maps large
/// ones one by one. A phase gets 1 / `SMALL_SHARE` of its bytes on top, up to `SMALL_SLACK`, or 1 / `LARGE_SHARE` if
/// that is more.
const SMALL_SHARE: usize = 3;
const SMALL_SLACK: usize = 20 << 20;
const LARGE_SHARE: usize = 64;

/// The peak memory of a build in bytes, with the text and the result. The figures err on the high side.
///
/// ```
/// use wee_csa::{CompressedSuffixArray, Resources};
///
/// let (builder, text) = (CompressedSuffixArray::builder(), "abracadabra".repeat(1000));
/// let estimate = builder.estimate_memory(&text);
/// assert!(estimate.least() <= estimate.in_memory());
/// builder.resources(Resources::new().memory_limit(estimate.least())).build(&text)?;
/// # Ok::<(), wee_csa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryEstimate {
    pub(crate) in_memory: usize,
    pub(crate) least: usize,
}

impl MemoryEstimate {
    /// The peak without a limit. Under a limit of at least this, the build needs no scratch file. O(1).
    pub fn in_memory(&self) -> usize {
        self.in_memory
    }

    /// The least limit that the build accepts. O(1).
    pub fn least(&self) -> usize {
        self.least
    }
}

/// Upper bounds on the bytes that a part of an index takes while it is built from the rows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Footprint {
    /// Taken from the first row on, since it is written out of order.
    pub scattered: usize,
    /// Taken as the rows go by, while a suffix array in memory shrinks.
    pub growing: usize,
    /// Taken during the pass, and given back before anything is [`finishing`](Self::finishing).
    pub working: usize,
    /// Taken after the last row.
    pub finishing: usize,
    /// What is left of all that once the part is finished.
    pub kept: usize,
    /// The peak if the parts are built in turn, each from a pass of its own, where they can be.
    pub in_turns: Option<usize>,
}

impl Footprint {
    /// The bytes of `count` items of `bits` each.
    pub fn bytes(count: usize, bits: f64) -> usize {
        (count as f64 * bits / 8.0) as usize
    }

    /// The bytes of `count` packed integers up to `max`.
    pub fn packed(count: usize, max: usize) -> usize {
        count * bit_width(max).max(1) / 8
    }

    /// The bytes of `count` sorted integers up to `max`, as Elias-Fano codes.
    pub fn sorted(count: usize, max: usize) -> usize {
        Self::bytes(count, 2.3 + (max as f64 / count.max(1) as f64).max(1.0).log2())
    }

    /// A part that is all [`scattered`](Self::scattered).
    pub fn scattered(scattered: usize) -> Self {
        Self { scattered, kept: scattered, ..Self::default() }
    }

    /// A part that is all [`working`](Self::working).
    pub fn working(working: usize) -> Self {
        Self { working, ..Self::default() }
    }

    /// A part that is all [`growing`](Self::growing).
    pub fn growing(growing: usize) -> Self {
        Self { growing, kept: growing, ..Self::default() }
    }

    /// A part that is all [`finishing`](Self::finishing).
    pub fn finishing(finishing: usize) -> Self {
        Self { finishing, kept: finishing, ..Self::default() }
    }

    /// The same part, of which only `kept` bytes are left once it is finished.
    pub fn keeping(self, kept: usize) -> Self {
        Self { kept, ..self }
    }

    /// A part that turns out as this one or as `other`.
    pub fn or(self, other: Self) -> Self {
        self.combine(other, usize::max)
    }

    /// The most that it takes at once.
    pub fn peak(self) -> usize {
        self.scattered + self.growing + self.working.max(self.finishing)
    }

    fn combine(self, other: Self, combine: fn(usize, usize) -> usize) -> Self {
        let least = |part: Self| part.in_turns.unwrap_or(part.peak());
        Self {
            scattered: combine(self.scattered, other.scattered),
            growing: combine(self.growing, other.growing),
            working: combine(self.working, other.working),
            finishing: combine(self.finishing, other.finishing),
            kept: combine(self.kept, other.kept),
            in_turns: self.in_turns.or(other.in_turns).map(|_| combine(least(self), least(other))),
        }
    }
}

impl Add for Footprint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, usize::add)
    }
}

fn process_bytes() -> usize {
    BASE_BYTES + THREAD_BYTES * rayon::current_num_threads()
}

fn with_slack(bytes: usize) -> usize {
    bytes + (bytes / SMALL_SHARE).min(SMALL_SLACK).max(bytes / LARGE_SHARE)
}

impl Resources {
    /// Fails unless a build that holds `bytes` in all is within the limit.
    #[doc(hidden)]
    pub fn require(&self, bytes: usize) -> Result<()> {
        let Some(limit) = self.controls.memory_limit else { return Ok(()) };
        let needed = process_bytes() + with_slack(bytes);
        if needed <= limit { Ok(()) } else { Err(Error::memory_limit(limit, needed)) }
    }

    /// Fails once a build that was planned from samples really holds more than the limit: `text`, and `bytes` beside it.
    #[doc(hidden)]
    pub fn watch<S: Symbol>(&self, text: &Text<'_, S>, bytes: usize) -> Result<()> {
        let Some(limit) = self.controls.memory_limit else { return Ok(()) };
        let held = process_bytes() + text.held_bytes();
        if held + bytes.saturating_sub(SMALL_TABLES) <= limit {
            Ok(())
        } else {
            Err(Error::memory_limit(limit, held + with_slack(bytes)))
        }
    }
}

impl Survey {
    /// What is held throughout the build.
    fn held_bytes(&self) -> usize {
        process_bytes() + self.text_bytes + self.alphabet_bytes()
    }

    /// The least limit under which a phase can take `bytes`.
    pub(crate) fn limit_for(&self, bytes: usize) -> usize {
        self.held_bytes() + with_slack(bytes)
    }

    /// What a phase can take under `limit`.
    pub(crate) fn room_under(&self, limit: usize) -> usize {
        let free = limit.saturating_sub(self.held_bytes());
        free - (free / (SMALL_SHARE + 1)).min(SMALL_SLACK).max(free / (LARGE_SHARE + 1))
    }
}
