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
}

mod sealed {
    pub trait Sealed: bytemuck::Pod {}
}

/// A [`Symbol`] type as a value, for a program that learns it at run time.
///
/// ```
/// assert_eq!(wee_bits::SymbolType::of::<u16>(), wee_bits::SymbolType::U16);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolType {
    /// `u8`: bytes.
    U8,
    /// `u16`: tokens of a vocabulary of up to 65,536.
    U16,
    /// `u32`: any tokens.
    U32,
}

impl SymbolType {
    /// The value that stands for `S`. O(1).
    pub fn of<S: Symbol>() -> Self {
        match size_of::<S>() {
            1 => Self::U8,
            2 => Self::U16,
            _ => Self::U32,
        }
    }
}

macro_rules! symbol {
    ($($type:ident),*) => {$(
        impl sealed::Sealed for $type {}

        impl Symbol for $type {
            const NAME: &'static str = stringify!($type);

            #[inline]
            fn truncate(value: u32) -> Self {
                value as Self
            }
        }
    )*};
}

symbol!(u8, u16, u32);
