//! Every type that a file can hold, behind one interface. The fuzzer shares this file.

use crate::queries::{self, Answers};
use std::io::{Read, Write};
use std::path::Path;
use wee_bits::{EliasFano, PackedInts, Parentheses, RankSelect, Result, Sequence, Space};
use wee_csa::{CompressedSuffixArray, PlainSuffixArray, Text};
use wee_cst::{RangeMinima, SuffixTree};
use wee_lcp::{DirectLcp, PlainLcp, RunLengthLcp, SadakaneLcp, SparseLcp, WeeLcp};

pub trait Stored: Send + Sync {
    fn kind(&self) -> Kind;
    fn save(&self, path: &Path) -> Result<()>;
    fn write_to(&self, writer: &mut dyn Write) -> Result<()>;
    fn verify(&self) -> Result<()>;
    fn space(&self) -> Space;
    fn answers(&self) -> Answers;

    fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).unwrap();
        bytes
    }
}

pub type Loaded = Result<Box<dyn Stored>>;

#[derive(Clone, Copy)]
pub struct Kind {
    /// As files spell it.
    pub name: &'static str,
    pub load: fn(&Path) -> Loaded,
    pub open: fn(&Path) -> Loaded,
    pub read_from: fn(&mut dyn Read) -> Loaded,
}

macro_rules! kinds {
    (@kind $name:literal, $type:ty) => {
        Kind {
            name: $name,
            load: |path| Ok(Box::new(<$type>::load(path)?)),
            // SAFETY: no test changes a file in place while a value that maps it lives.
            #[allow(unsafe_code)]
            open: |path| Ok(Box::new(unsafe { <$type>::open(path)? })),
            read_from: |reader| Ok(Box::new(<$type>::read_from(reader)?)),
        }
    };
    ($($name:literal: $type:ty => $queries:ident,)*) => {
        pub const KINDS: &[Kind] = &[$(kinds!(@kind $name, $type)),*];

        $(impl Stored for $type {
            fn kind(&self) -> Kind {
                *KINDS.iter().find(|kind| kind.name == $name).unwrap()
            }

            fn save(&self, path: &Path) -> Result<()> {
                Self::save(self, path)
            }

            fn write_to(&self, writer: &mut dyn Write) -> Result<()> {
                Self::write_to(self, writer)
            }

            fn verify(&self) -> Result<()> {
                Self::verify(self)
            }

            fn space(&self) -> Space {
                Self::space(self)
            }

            fn answers(&self) -> Answers {
                let mut answers = Answers::default();
                queries::$queries(self, &mut answers);
                answers
            }
        })*
    };
}

kinds! {
    "RankSelect": RankSelect => rank_select,
    "EliasFano": EliasFano => elias_fano,
    "PackedInts": PackedInts => packed_ints,
    "Parentheses": Parentheses => parentheses,
    "Sequence<u8>": Sequence<u8> => sequence,
    "Sequence<u16>": Sequence<u16> => sequence,
    "Sequence<u32>": Sequence<u32> => sequence,
    "Text<u8>": Text<'static, u8> => text,
    "Text<u16>": Text<'static, u16> => text,
    "Text<u32>": Text<'static, u32> => text,
    "PlainSuffixArray<u8>": PlainSuffixArray<'static, u8> => suffix_array,
    "PlainSuffixArray<u16>": PlainSuffixArray<'static, u16> => suffix_array,
    "PlainSuffixArray<u32>": PlainSuffixArray<'static, u32> => suffix_array,
    "CompressedSuffixArray<u8>": CompressedSuffixArray<u8> => compressed_suffix_array,
    "CompressedSuffixArray<u16>": CompressedSuffixArray<u16> => compressed_suffix_array,
    "CompressedSuffixArray<u32>": CompressedSuffixArray<u32> => compressed_suffix_array,
    "WeeLcp<PlainSuffixArray<u8>>": WeeLcp<PlainSuffixArray<'static>> => lcp,
    "WeeLcp<CompressedSuffixArray<u8>>": WeeLcp<CompressedSuffixArray> => lcp,
    "SparseLcp<PlainSuffixArray<u16>>": SparseLcp<PlainSuffixArray<'static, u16>> => lcp,
    "RunLengthLcp<CompressedSuffixArray<u8>>": RunLengthLcp<CompressedSuffixArray> => lcp,
    "SadakaneLcp<PlainSuffixArray<u8>>": SadakaneLcp<PlainSuffixArray<'static>> => lcp,
    "DirectLcp": DirectLcp => lcp,
    "PlainLcp": PlainLcp => lcp,
    "RangeMinima": RangeMinima => range_minima,
    "SuffixTree<u8>": SuffixTree<u8> => byte_tree,
    "SuffixTree<u16>": SuffixTree<u16> => tree,
    "SuffixTree<u32>": SuffixTree<u32> => tree,
}
