//! The types that a text can consist of.

use std::fmt::Debug;
use std::hash::Hash;

/// A symbol of a text: `u8`, `u16` or `u32`. Every value is legal. The trait is sealed.
///
/// Rely only on the bounds that are listed here: what the seal implies may change.
///
/// ```
/// fn widen<S: wee_bits::Symbol>(symbol: S) -> u32 {
///     symbol.into()
/// }
/// assert_eq!(widen(b'a'), 97);
/// ```
pub trait Symbol: sealed::Sealed + Copy + Ord + Hash + Debug + Default + Into<u32> + Send + Sync + 'static {
    #[doc(hidden)]
    const NAME: &'static str;
    #[doc(hidden)]
    fn truncate(value: u32) -> Self;
    #[doc(hidden)]
    fn erase(symbols: &[Self]) -> Symbols<'_>;
}

mod sealed {
    pub trait Sealed: bytemuck::Pod {}
}

/// A slice of any symbol type, so that query code is compiled once.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Symbols<'a> {
    U8(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
}

impl Symbols<'_> {
    /// The number of symbols.
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::U8(symbols) => symbols.len(),
            Self::U16(symbols) => symbols.len(),
            Self::U32(symbols) => symbols.len(),
        }
    }

    /// Whether there are no symbols.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The symbol at `index`, widened.
    #[inline]
    pub fn get(self, index: usize) -> u32 {
        match self {
            Self::U8(symbols) => symbols[index].into(),
            Self::U16(symbols) => symbols[index].into(),
            Self::U32(symbols) => symbols[index],
        }
    }
}

macro_rules! symbol {
    ($($type:ident => $variant:ident),*) => {$(
        impl sealed::Sealed for $type {}

        impl Symbol for $type {
            const NAME: &'static str = stringify!($type);

            #[inline]
            fn truncate(value: u32) -> Self {
                value as Self
            }

            #[inline]
            fn erase(symbols: &[Self]) -> Symbols<'_> {
                Symbols::$variant(symbols)
            }
        }
    )*};
}

symbol!(u8 => U8, u16 => U16, u32 => U32);
