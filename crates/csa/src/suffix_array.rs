//! What plain and compressed suffix arrays have in common.

use crate::fm::FmIndex;
use crate::rows::RowSource;
use crate::tasks;
use crate::text_coding::KeptText;
use crate::{Documents, Text};
use std::ops::Range;
use wee_bits::Symbol;
use wee_bits::internal::{Storable, check_range};

/// The queries of one parallel task.
const TASK: usize = 2048;

/// The sorted suffixes of a text, with search. The trait is sealed; a reference to an implementation is one too.
///
/// Methods state their time in three units, and each implementation says what those cost. A *search* finds the rows of
/// a pattern, a *lookup* the position of a row, and an *inverse lookup* the row of a position. A method takes O(1)
/// space beside its result, unless it says otherwise.
///
/// A `_batch` method gives the same answers as single calls, in the same order. It interleaves the queries, so that
/// their cache misses overlap and each takes less time. A `par_` method splits a batch over the caller's rayon pool.
///
/// ```
/// use wee_csa::{CompressedSuffixArray, PlainSuffixArray, SuffixArray};
///
/// fn check(index: impl SuffixArray<Symbol = u8>) {
///     assert_eq!(index.position_batch(&[0, 1, 2, 3]), [9, 3, 7, 1]);
///     assert_eq!(index.count_batch(&["CAC", "G"]), [2, 0]);
/// }
/// check(PlainSuffixArray::new("CACAACCAC")?);
/// check(CompressedSuffixArray::new("CACAACCAC")?);
/// # Ok::<(), wee_csa::Error>(())
/// ```
pub trait SuffixArray: Sealed + Send + Sync {
    /// The type of the text's symbols.
    type Symbol: Symbol;

    /// The text's documents. O(1).
    fn documents(&self) -> &Documents;

    /// The number of rows: one for each symbol and each terminator. O(1).
    fn row_count(&self) -> usize;

    /// Where the suffix of `row` starts. Takes one lookup.
    ///
    /// # Panics
    /// If `row >= row_count()`.
    fn position(&self, row: usize) -> usize;

    /// The row of the suffix that starts at `position`: the inverse suffix array. Takes one inverse lookup.
    ///
    /// # Panics
    /// If `position >= row_count()`.
    fn row(&self, position: usize) -> usize;

    /// The rows whose suffixes start with `pattern`, if any. The empty pattern matches every row. Takes one search.
    fn find(&self, pattern: &[Self::Symbol]) -> Option<Range<usize>>;

    /// The text at `positions`. Takes one inverse lookup, and then time linear in their number.
    ///
    /// # Panics
    /// If `positions` is out of bounds or holds a terminator.
    fn extract(&self, positions: Range<usize>) -> Vec<Self::Symbol>;

    /// How often `pattern` occurs. Takes one search.
    fn count(&self, pattern: &[Self::Symbol]) -> usize {
        self.find(pattern).map_or(0, |rows| rows.len())
    }

    /// The positions at which `pattern` occurs, in the order of their rows, not of the text.
    ///
    /// Takes one search, and one batched lookup for each occurrence.
    fn locate(&self, pattern: &[Self::Symbol]) -> Vec<usize> {
        self.positions(self.find(pattern).unwrap_or_default())
    }

    /// The position of each of a range of rows. Takes one batched lookup for each.
    ///
    /// # Panics
    /// If `rows` is out of bounds.
    fn positions(&self, rows: Range<usize>) -> Vec<usize> {
        check_range(&rows, self.row_count());
        let mut positions = Vec::from_iter(rows);
        self.positions_in_place(&mut positions);
        positions
    }

    /// [`locate`](Self::locate) as a lazy iterator, for patterns with more occurrences than you need or can hold.
    ///
    /// Takes one search. The iterator then works a little ahead, so taking k occurrences costs at most 2k batched
    /// lookups.
    fn locate_iter<'a>(&'a self, pattern: &[Self::Symbol]) -> impl ExactSizeIterator<Item = usize> + use<'a, Self> {
        self.positions_iter(self.find(pattern).unwrap_or_default())
    }

    /// [`positions`](Self::positions) as a lazy iterator. Taking k positions costs at most 2k batched lookups.
    ///
    /// # Panics
    /// If `rows` is out of bounds.
    fn positions_iter(&self, rows: Range<usize>) -> impl ExactSizeIterator<Item = usize> {
        check_range(&rows, self.row_count());
        in_batches(rows, |rows| self.positions(rows))
    }

    /// [`position`](Self::position) for each row.
    ///
    /// # Panics
    /// If a row is out of bounds.
    fn position_batch(&self, rows: &[usize]) -> Vec<usize> {
        let mut positions = rows.to_vec();
        self.positions_in_place(&mut positions);
        positions
    }

    /// [`find`](Self::find) for each pattern.
    fn find_batch(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<Option<Range<usize>>> {
        patterns.iter().map(|pattern| self.find(pattern.as_ref())).collect()
    }

    /// [`count`](Self::count) for each pattern.
    fn count_batch(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<usize> {
        self.find_batch(patterns).into_iter().map(|rows| rows.map_or(0, |rows| rows.len())).collect()
    }

    /// [`locate`](Self::locate) for each pattern. While it works, it holds the positions twice.
    fn locate_batch(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<Vec<usize>> {
        let ranges = self.find_batch(patterns);
        let mut positions: Vec<usize> = ranges.iter().flatten().cloned().flatten().collect();
        self.positions_in_place(&mut positions);
        let mut positions = positions.into_iter();
        ranges.into_iter().map(|rows| positions.by_ref().take(rows.map_or(0, |rows| rows.len())).collect()).collect()
    }

    /// [`position_batch`](Self::position_batch) in parallel.
    ///
    /// # Panics
    /// If a row is out of bounds.
    fn par_position_batch(&self, rows: &[usize]) -> Vec<usize> {
        in_parallel(rows, |rows| self.position_batch(rows))
    }

    /// [`count_batch`](Self::count_batch) in parallel.
    fn par_count_batch(&self, patterns: &[impl AsRef<[Self::Symbol]> + Sync]) -> Vec<usize> {
        in_parallel(patterns, |patterns| self.count_batch(patterns))
    }

    /// [`locate_batch`](Self::locate_batch) in parallel.
    fn par_locate_batch(&self, patterns: &[impl AsRef<[Self::Symbol]> + Sync]) -> Vec<Vec<usize>> {
        in_parallel(patterns, |patterns| self.locate_batch(patterns))
    }

    /// Replaces each row by its position.
    #[doc(hidden)]
    fn positions_in_place(&self, rows: &mut [usize]);

    /// The text, if the array keeps it; and otherwise the FM-index that replaces it.
    #[doc(hidden)]
    fn kept_text(&self) -> Result<&KeptText<'_, Self::Symbol>, &FmIndex>;

    /// The whole text, and all rows as a stream. A compressed array decodes them, in parallel.
    #[doc(hidden)]
    fn unpack(&self) -> (Text<'_, Self::Symbol>, Box<dyn RowSource + '_>);
}

pub trait Sealed: Storable {}

/// Splits `queries` into batches for the threads of the current pool, and joins the answers.
pub fn in_parallel<Q: Sync, A: Send>(queries: &[Q], batch: impl Fn(&[Q]) -> Vec<A> + Sync + Send) -> Vec<A> {
    let task = queries.len().div_ceil(4 * rayon::current_num_threads()).clamp(1, TASK);
    let mut answers = Vec::with_capacity(queries.len());
    tasks::map(queries.chunks(task), batch).into_iter().for_each(|batch| answers.extend(batch));
    answers
}

/// The answers for each of `indices`, computed as they are asked for, in batches that double in size.
pub fn in_batches(
    indices: Range<usize>,
    batch: impl Fn(Range<usize>) -> Vec<usize>,
) -> impl ExactSizeIterator<Item = usize> {
    let (Range { start, end }, mut ready) = (indices, Vec::new().into_iter());
    (start..end).map(move |index| {
        if ready.len() == 0 {
            ready = batch(index..end.min(index + (index - start).clamp(1, TASK))).into_iter();
        }
        ready.next().expect("a batch has an answer for each index")
    })
}

/// Panics unless `positions` are symbols of one document.
#[track_caller]
pub fn check_within_document(documents: &Documents, positions: &Range<usize>) {
    check_range(positions, documents.position_count() - 1);
    assert!(positions.len() <= documents.remaining(positions.start), "range {positions:?} holds a terminator");
}

impl<A: SuffixArray> Sealed for &A {}

impl<A: SuffixArray> SuffixArray for &A {
    type Symbol = A::Symbol;

    fn documents(&self) -> &Documents {
        A::documents(self)
    }

    fn row_count(&self) -> usize {
        A::row_count(self)
    }

    #[inline]
    fn position(&self, row: usize) -> usize {
        A::position(self, row)
    }

    fn row(&self, position: usize) -> usize {
        A::row(self, position)
    }

    fn find(&self, pattern: &[Self::Symbol]) -> Option<Range<usize>> {
        A::find(self, pattern)
    }

    fn extract(&self, positions: Range<usize>) -> Vec<Self::Symbol> {
        A::extract(self, positions)
    }

    fn find_batch(&self, patterns: &[impl AsRef<[Self::Symbol]>]) -> Vec<Option<Range<usize>>> {
        A::find_batch(self, patterns)
    }

    fn positions_in_place(&self, rows: &mut [usize]) {
        A::positions_in_place(self, rows);
    }

    #[inline]
    fn kept_text(&self) -> Result<&KeptText<'_, Self::Symbol>, &FmIndex> {
        A::kept_text(self)
    }

    fn unpack(&self) -> (Text<'_, Self::Symbol>, Box<dyn RowSource + '_>) {
        A::unpack(self)
    }
}
