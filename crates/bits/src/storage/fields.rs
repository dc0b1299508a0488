//! Turns a structure into a list of numbers and a list of sections, and back.

use super::buffer::{ALIGN, Buffer, Image};
use super::space::Space;
use crate::{Error, Result};
use bytemuck::Pod;
use std::marker::PhantomData;
use std::sync::Arc;

/// A value that can list its numbers and sections.
pub trait Encode {
    /// Lists them, in the order of the file.
    fn encode<'a>(&'a self, out: &mut Encoder<'a>);
}

/// A value that can be read back from what [`Encode`] listed.
pub trait Decode: Sized {
    /// Takes time independent of the sections' sizes. It must refuse a number that bounds a loop or an allocation
    /// unless the sections are large enough to justify it.
    fn decode(input: &mut Decoder<'_>) -> Result<Self>;
}

/// Fails as corrupt unless `holds`.
pub fn require(holds: bool, otherwise: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Corrupt(otherwise)) }
}

/// Collects what a structure consists of, without copying it.
pub struct Encoder<'a> {
    pub(super) numbers: Vec<u64>,
    pub(super) sections: Vec<&'a [u8]>,
    pub(super) image: Option<Arc<Image>>,
    pub(super) space: Space,
    /// The latest format version that a part has asked for.
    pub(super) version: u32,
}

impl<'a> Encoder<'a> {
    pub(super) fn of(value: &'a impl Encode) -> Self {
        let space = Space::named("total");
        let mut out = Self { numbers: Vec::new(), sections: Vec::new(), image: None, space, version: 0 };
        value.encode(&mut out);
        out
    }

    /// Marks the file as one that only a reader of this format version understands.
    pub fn require_version(&mut self, version: u32) {
        self.version = self.version.max(version);
    }

    /// Adds a number.
    pub fn number(&mut self, number: usize) {
        self.numbers.push(number as u64);
        self.space.bytes += 8;
    }

    /// Adds a section, which decodes as a [`Buffer`].
    pub fn section<T: Pod>(&mut self, items: &'a [T]) {
        self.number(size_of_val(items));
        self.sections.push(bytemuck::cast_slice(items));
        self.space.bytes += size_of_val(items);
    }

    /// Adds a value, which the space report lists as `name` if it has sections.
    pub fn part(&mut self, name: &'static str, value: &'a impl Encode) {
        let outer = std::mem::replace(&mut self.space, Space::named(name));
        let sections = self.sections.len();
        value.encode(self);
        let inner = std::mem::replace(&mut self.space, outer);
        if self.sections.len() > sections { self.space.add(inner) } else { self.space.bytes += inner.bytes }
    }
}

impl Space {
    #[doc(hidden)]
    pub fn of(value: &impl Encode) -> Self {
        Encoder::of(value).space
    }
}

/// Hands out a file's numbers and sections in order.
pub struct Decoder<'a> {
    pub(super) version: u32,
    pub(super) image: &'a Arc<Image>,
    pub(super) numbers: &'a [[u8; 8]],
    pub(super) next_section: usize,
}

impl Decoder<'_> {
    /// The format version of the file, for a part whose fields differ between versions.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// Fails as corrupt unless `holds`.
    pub fn require(&self, holds: bool, otherwise: &'static str) -> Result<()> {
        require(holds, otherwise)
    }

    /// Whether the file has no more values.
    pub fn is_at_end(&self) -> bool {
        self.numbers.is_empty()
    }

    /// The next number.
    pub fn number(&mut self) -> Result<usize> {
        let (first, rest) = self.numbers.split_first().ok_or(Error::Corrupt("its table is too short"))?;
        self.numbers = rest;
        Ok(usize::from_le_bytes(*first))
    }

    /// The next value.
    pub fn part<T: Decode>(&mut self) -> Result<T> {
        T::decode(self)
    }

    /// The next value, if the file is of `version` or later. An earlier file lacks it, and gets the default.
    pub fn part_since<T: Decode + Default>(&mut self, version: u32) -> Result<T> {
        if self.version >= version { self.part() } else { Ok(T::default()) }
    }
}

impl Encode for usize {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(*self);
    }
}

impl Decode for usize {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        input.number()
    }
}

impl<T: Pod> Encode for Buffer<T> {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.image = out.image.take().or_else(|| self.image());
        out.section(self);
    }
}

impl<T: Pod> Decode for Buffer<T> {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        let bytes = input.next_section..input.next_section.saturating_add(input.number()?);
        let buffer = Self::within(input.image, bytes.clone()).ok_or(Error::Corrupt("a section does not fit"))?;
        input.next_section = bytes.end.next_multiple_of(ALIGN);
        Ok(buffer)
    }
}

impl<T: Encode> Encode for Option<T> {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(self.is_some().into());
        self.iter().for_each(|value| value.encode(out));
    }
}

impl<T: Decode> Decode for Option<T> {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        let count = input.number()?;
        require(count <= 1, "an optional part has a bad tag")?;
        (count == 1).then(|| input.part()).transpose()
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        out.number(self.len());
        self.iter().for_each(|value| value.encode(out));
    }
}

impl<T: Decode> Decode for Vec<T> {
    fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        let count = input.number()?;
        require(count <= 64, "a structure has too many levels")?;
        (0..count).map(|_| input.part()).collect()
    }
}

impl<T> Encode for PhantomData<T> {
    fn encode<'a>(&'a self, _: &mut Encoder<'a>) {}
}

impl<T> Decode for PhantomData<T> {
    fn decode(_: &mut Decoder<'_>) -> Result<Self> {
        Ok(Self)
    }
}

/// A table that a copy of a structure gets for a while. It is in no file and no size report.
#[derive(Debug)]
pub struct Unsaved<T>(pub Option<Arc<T>>);

impl<T> Clone for Unsaved<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Encode for Unsaved<T> {
    fn encode<'a>(&'a self, _: &mut Encoder<'a>) {}
}

impl<T> Decode for Unsaved<T> {
    fn decode(_: &mut Decoder<'_>) -> Result<Self> {
        Ok(Self(None))
    }
}

impl<T: Encode> Encode for &T {
    fn encode<'a>(&'a self, out: &mut Encoder<'a>) {
        T::encode(self, out);
    }
}

/// Implements [`Encode`] and [`Decode`] for a struct from its fields, in file order, and a check of their shape.
/// A field that format version 2 added is listed as `name since 2`. One after a semicolon is left to the caller.
/// For an enum whose variants hold one value each, it takes their tags.
#[doc(hidden)]
#[macro_export]
macro_rules! stored {
    (@decode $input:ident) => { $input.part() };
    (@decode $input:ident $version:literal) => { $input.part_since($version) };
    (enum $name:ident { $($tag:literal => $variant:ident),* $(,)? }) => {
        impl $crate::internal::Encode for $name {
            fn encode<'a>(&'a self, out: &mut $crate::internal::Encoder<'a>) {
                match self {$(
                    Self::$variant(value) => {
                        out.number($tag);
                        $crate::internal::Encode::encode(value, out);
                    }
                )*}
            }
        }

        impl $crate::internal::Decode for $name {
            fn decode(input: &mut $crate::internal::Decoder<'_>) -> $crate::Result<Self> {
                match input.number()? {
                    $($tag => Ok(Self::$variant(input.part()?)),)*
                    _ => Err($crate::Error::Corrupt(concat!("unknown form of ", stringify!($name)))),
                }
            }
        }
    };
    ($name:ident $(<$param:ident: $bound:path>)? { $($field:ident $(since $version:literal)?),* $(,)? $(; $apart:ident)? } $(if $check:expr)?) => {
        impl$(<$param: $bound>)? $crate::internal::Encode for $name$(<$param>)? {
            fn encode<'a>(&'a self, out: &mut $crate::internal::Encoder<'a>) {
                $(out.part(stringify!($field), &self.$field);)*
            }
        }

        impl$(<$param: $bound>)? $crate::internal::Decode for $name$(<$param>)? {
            fn decode(input: &mut $crate::internal::Decoder<'_>) -> $crate::Result<Self> {
                let value = Self { $($field: $crate::stored!(@decode input $($version)?)?,)* $($apart: Default::default())? };
                $(
                    let check: fn(&Self) -> bool = $check;
                    input.require(check(&value), concat!("the parts of a ", stringify!($name), " disagree"))?;
                )?
                Ok(value)
            }
        }
    };
}
