//! The public LCP arrays, and the trait they share.

use crate::access::{Private, SuffixAccess};
use crate::store::{Form, LcpStore};
use crate::tables::{Runs, Sadakane, Sparse, Wee};
use crate::{LcpCoding, WeeParams};
use wee_bits::internal::{Decode, Decoder, Encode, Encoder, MinTree, Storable};
use wee_bits::{PackedInts, Result, Space, storable, stored};
use wee_csa::SuffixArray;
use wee_csa::internal::in_parallel;

/// An LCP array. The trait is sealed.
///
/// An *access* reads one value. Each type states how long that takes, and it takes O(1) space.
///
/// ```
/// use wee_lcp::{CompressedSuffixArray, LcpArray, SadakaneLcp, WeeLcp};
///
/// fn longest_repeat(lcp: &impl LcpArray) -> Option<usize> {
///     lcp.iter().max()
/// }
/// let array = CompressedSuffixArray::new("GAGAGAGA")?;
/// assert_eq!(longest_repeat(&WeeLcp::new(&array)?), Some(6));
/// assert_eq!(SadakaneLcp::new(&array)?.get_batch(&[4, 8]), [5, 6]);
/// # Ok::<(), wee_lcp::Error>(())
/// ```
pub trait LcpArray: sealed::Sealed + Send + Sync {
    /// The number of values, which is that of the suffix array's rows. O(1).
    fn row_count(&self) -> usize;

    /// The value of `row`. Takes one access.
    ///
    /// # Panics
    /// If `row >= row_count()`.
    fn get(&self, row: usize) -> usize;

    /// The value of each of `rows`. Takes one access for each, with their cache misses overlapped.
    ///
    /// # Panics
    /// If a row is out of bounds.
    fn get_batch(&self, rows: &[usize]) -> Vec<usize>;

    /// [`get_batch`](Self::get_batch) in the caller's rayon pool.
    ///
    /// # Panics
    /// If a row is out of bounds.
    fn par_get_batch(&self, rows: &[usize]) -> Vec<usize> {
        in_parallel(rows, |rows| self.get_batch(rows))
    }

    /// All values, in the order of rows.
    ///
    /// Over a suffix array of `wee-csa` it takes O(n) time in the caller's rayon pool, which is far less than an access
    /// for each row. If that array does not keep a plain text, the iterator holds a decoded copy. Over a compressed
    /// suffix array it also holds 4 bytes for each of a window of rows: up to 2^26 rows (256 MB), or an eighth of all
    /// rows if that is more.
    ///
    /// Over an index of your own, and in [`DirectLcp`] and [`PlainLcp`], it takes one access for each row and O(1)
    /// space.
    fn iter(&self) -> impl ExactSizeIterator<Item = usize>;
}

mod sealed {
    pub trait Sealed {}
}

/// Defines an array that keeps its suffix array and a table by position.
macro_rules! permuted_lcp {
    ($(#[$doc:meta])* $name:ident, $form:ident, $table:ty) => {
        $(#[$doc])*
        ///
        /// It keeps its suffix array `A`, which is a [`SuffixArray`], a reference to one, or any other
        /// [`SuffixAccess`]. With a `SuffixArray` it can be saved, and both the file and [`space`](Self::space) have
        /// the parts `suffix_array` and `lcp`.
        ///
        /// A build takes O(n) time in the caller's rayon pool. Beside the result, it holds half a bit a symbol and as
        /// much as [`LcpArray::iter`] does.
        #[derive(Clone, Debug)]
        pub struct $name<A> {
            suffix_array: A,
            lcp: LcpStore,
        }

        impl<A: SuffixAccess> $name<A> {
            fn build(suffix_array: A, coding: LcpCoding) -> Result<Self> {
                Ok(Self { lcp: suffix_array.build_lcp(coding, Private)?, suffix_array })
            }

            #[inline(always)]
            fn table(&self) -> &$table {
                let Form::$form(table) = &self.lcp.form else { unreachable!("building and decoding fix the form") };
                table
            }

            /// The suffix array. O(1).
            pub fn suffix_array(&self) -> &A {
                &self.suffix_array
            }

            /// The bytes that queries need beside the suffix array, part by part. O(1).
            pub fn lcp_space(&self) -> Space {
                Space::of(&self.lcp)
            }
        }

        impl<A: SuffixArray> $name<A> {
            wee_bits::storable!(@saving);
        }

        impl<A: SuffixArray + Decode> $name<A> {
            wee_bits::storable!(@loading);
        }

        impl<A> sealed::Sealed for $name<A> {}

        impl<A: SuffixAccess> LcpArray for $name<A> {
            fn row_count(&self) -> usize {
                self.suffix_array.suffix_count()
            }

            #[inline]
            fn get(&self, row: usize) -> usize {
                self.suffix_array.lcp_of_row(&self.lcp, self.table(), row, Private)
            }

            fn get_batch(&self, rows: &[usize]) -> Vec<usize> {
                self.suffix_array.lcp_of_rows(&self.lcp, self.table(), rows, Private)
            }

            fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
                self.suffix_array.lcp_of_all(&self.lcp, self.table(), Private)
            }
        }

        impl<A: Storable> Storable for $name<A> {
            fn kind() -> String {
                format!("{}<{}>", stringify!($name), A::kind())
            }
        }

        impl<A: Encode> Encode for $name<A> {
            fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
                out.part("suffix_array", &self.suffix_array);
                out.part("lcp", &self.lcp);
            }
        }

        impl<A: Decode> Decode for $name<A> {
            fn decode(input: &mut Decoder<'_>) -> Result<Self> {
                let array = Self { suffix_array: input.part()?, lcp: input.part()? };
                input.require(matches!(array.lcp.form, Form::$form(_)), "an LCP array has the wrong form")?;
                Ok(array)
            }
        }
    };
}

permuted_lcp! {
    /// Fischer's Wee LCP: o(n) bits, and a worst-case bound on every access.
    ///
    /// It stores the value of every λ-th text position, which gives a lower and an upper bound on the values between.
    /// An access looks up the row's position, and compares the two suffixes from the lower bound on. That is at most s
    /// symbols, because exact values are stored wherever the bounds lie further apart. [`WeeParams`] sets λ and s.
    ///
    /// What a comparison costs depends on the suffix array:
    ///
    /// - A plain one compares its text 64 bytes at a time (Theorem 1), or a word at a time in another
    ///   [`TextCoding`](crate::TextCoding) (Corollary 1). If most values are small, it compares the first 64 symbols or
    ///   so before it reads the bounds.
    /// - A compressed one has no text, and takes a step of Ψ in both suffixes for each symbol (Corollary 2). It finds a
    ///   small value that way without any lookup.
    ///
    /// ```
    /// use wee_lcp::{CompressedSuffixArray, LcpArray, WeeLcp};
    ///
    /// let lcp = WeeLcp::new(CompressedSuffixArray::new("GAGAGAGA")?)?; // keeps no text
    /// assert!(lcp.iter().eq([0, 0, 1, 3, 5, 0, 2, 4, 6]));
    /// # Ok::<(), wee_lcp::Error>(())
    /// ```
    WeeLcp, Wee, Wee
}

impl<A: SuffixAccess> WeeLcp<A> {
    /// Builds it with the default parameters, in O(n) time.
    ///
    /// # Errors
    /// None over a suffix array of `wee-csa`. A [`SuffixAccess`] of your own can give `InvalidSuffixArray` or
    /// `TooLong`.
    pub fn new(suffix_array: A) -> Result<Self> {
        Self::with_params(suffix_array, WeeParams::default())
    }

    /// Builds it with the given parameters, in O(n) time.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`](crate::Error::InvalidParameter) if they are out of range, and those of [`new`](Self::new).
    pub fn with_params(suffix_array: A, params: WeeParams) -> Result<Self> {
        Self::build(suffix_array, LcpCoding::Wee(params))
    }

    /// λ: the distance between stored values. O(1).
    pub fn miniblock_len(&self) -> usize {
        self.table().miniblock_len
    }

    /// s: the most symbols that an access has to compare from the lower bound on. O(1).
    pub fn max_compared(&self) -> usize {
        self.table().max_compared
    }

    /// For tests: how many miniblocks keep exact answers.
    #[doc(hidden)]
    pub fn long_miniblocks(&self) -> usize {
        self.table().long_count
    }

    /// For tests and reports: how many symbols lie between the bounds of the value of `row`.
    #[doc(hidden)]
    pub fn uncertainty(&self, row: usize) -> usize {
        self.lcp.uncertainty(self.suffix_array.suffix_start(row))
    }
}

permuted_lcp! {
    /// The sparse permuted LCP array of Kärkkäinen, Manzini and Puglisi: log n bits for every `step`-th position.
    ///
    /// An access works as in [`WeeLcp`], but no exact values are stored to bound the comparison. It compares O(`step`)
    /// symbols on average, and O(n) at worst.
    ///
    /// ```
    /// use wee_lcp::{LcpArray, PlainSuffixArray, SparseLcp};
    ///
    /// assert_eq!(SparseLcp::new(PlainSuffixArray::new("GAGAGAGA")?, 4)?.get(4), 5);
    /// # Ok::<(), wee_lcp::Error>(())
    /// ```
    SparseLcp, Sparse, Sparse
}

impl<A: SuffixAccess> SparseLcp<A> {
    /// Builds it with the value of every `step`-th position, in O(n) time.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`](crate::Error::InvalidParameter) unless `step` is from 1 to 2^24, and those of
    /// [`WeeLcp::new`].
    pub fn new(suffix_array: A, step: usize) -> Result<Self> {
        Self::build(suffix_array, LcpCoding::Sparse(step))
    }

    /// For tests and reports: how many symbols lie between the bounds of the value of `row`.
    #[doc(hidden)]
    pub fn uncertainty(&self, row: usize) -> usize {
        self.lcp.uncertainty(self.suffix_array.suffix_start(row))
    }
}

permuted_lcp! {
    /// Sadakane's bit vector as runs (Fischer, Mäkinen and Navarro): about 2r (2.2 + log(n / r)) bits, where r is at
    /// most the number of runs in the BWT.
    ///
    /// An access is a suffix array lookup and a predecessor search. The build holds 2 more bits a symbol.
    ///
    /// ```
    /// use wee_lcp::{LcpArray, PlainSuffixArray, RunLengthLcp};
    ///
    /// assert_eq!(RunLengthLcp::new(PlainSuffixArray::new("GAGAGAGA")?)?.get(4), 5);
    /// # Ok::<(), wee_lcp::Error>(())
    /// ```
    RunLengthLcp, RunLength, Runs
}

impl<A: SuffixAccess> RunLengthLcp<A> {
    /// Builds it, in O(n) time.
    ///
    /// # Errors
    /// None over a suffix array of `wee-csa`. A [`SuffixAccess`] of your own can give `InvalidSuffixArray` or
    /// `TooLong`.
    pub fn new(suffix_array: A) -> Result<Self> {
        Self::build(suffix_array, LcpCoding::RunLength)
    }
}

permuted_lcp! {
    /// Sadakane's LCP array: 2.13 bits a symbol on any text. An access is a suffix array lookup and a select.
    ///
    /// ```
    /// use wee_lcp::{LcpArray, PlainSuffixArray, SadakaneLcp};
    ///
    /// assert_eq!(SadakaneLcp::new(PlainSuffixArray::new("GAGAGAGA")?)?.get(4), 5);
    /// # Ok::<(), wee_lcp::Error>(())
    /// ```
    SadakaneLcp, Sadakane, Sadakane
}

impl<A: SuffixAccess> SadakaneLcp<A> {
    /// Builds it, in O(n) time.
    ///
    /// # Errors
    /// None over a suffix array of `wee-csa`. A [`SuffixAccess`] of your own can give `InvalidSuffixArray` or
    /// `TooLong`.
    pub fn new(suffix_array: A) -> Result<Self> {
        Self::build(suffix_array, LcpCoding::Sadakane)
    }
}

/// Defines an array that keeps the values by row, and no suffix array.
macro_rules! lcp_by_row {
    ($(#[$doc:meta])* $name:ident, $form:ident, $values:ty, $count:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name {
            lcp: $values,
        }

        stored!($name { lcp });
        storable!($name);

        impl $name {
            /// Builds it in O(n) time in the caller's rayon pool. Beside the result, the build holds half a bit a
            /// symbol and as much as [`WeeLcp::iter`] does over this suffix array.
            ///
            /// # Errors
            /// None over a suffix array of `wee-csa`. A [`SuffixAccess`] of your own can give `InvalidSuffixArray` or
            /// `TooLong`.
            pub fn new(suffix_array: impl SuffixAccess) -> Result<Self> {
                let Form::$form(lcp) = suffix_array.build_lcp(LcpCoding::$form, Private)?.form else { unreachable!("the coding fixes the form") };
                Ok(Self { lcp })
            }
        }

        impl sealed::Sealed for $name {}

        impl LcpArray for $name {
            fn row_count(&self) -> usize {
                self.lcp.$count()
            }

            #[inline]
            fn get(&self, row: usize) -> usize {
                self.lcp.get(row)
            }

            fn get_batch(&self, rows: &[usize]) -> Vec<usize> {
                rows.iter().map(|&row| self.get(row)).collect()
            }

            fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
                (0..self.row_count()).map(|row| self.get(row))
            }
        }
    };
}

lcp_by_row! {
    /// Directly addressable codes, with widths chosen for each block of 56 rows. An access is one or two cache misses.
    ///
    /// ```
    /// use wee_lcp::{DirectLcp, LcpArray, PlainSuffixArray};
    ///
    /// assert_eq!(DirectLcp::new(PlainSuffixArray::new("GAGAGAGA")?)?.get(4), 5);
    /// # Ok::<(), wee_lcp::Error>(())
    /// ```
    DirectLcp, Direct, MinTree, count
}

lcp_by_row! {
    /// The values, packed at about the width of the greatest. An access is one cache miss.
    ///
    /// ```
    /// use wee_lcp::{LcpArray, PlainLcp, PlainSuffixArray};
    ///
    /// assert_eq!(PlainLcp::new(PlainSuffixArray::new("GAGAGAGA")?)?.get(4), 5);
    /// # Ok::<(), wee_lcp::Error>(())
    /// ```
    PlainLcp, Plain, PackedInts, len
}
