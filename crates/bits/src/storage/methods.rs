//! The public methods that every structure has, written once.

use super::fields::{Decode, Encode};
use super::{container, file};
use crate::Result;
use std::io::{Read, Write};
use std::path::Path;

/// A structure that a file can hold. The macro below turns these methods into its public ones, and documents them.
#[allow(missing_docs)]
pub trait Storable: Encode + Sized {
    /// The name in the file, such as `SuffixTree<u8>`. It never changes.
    fn kind() -> String;

    fn save_file(&self, path: &Path) -> Result<()> {
        file::save(self, &Self::kind(), path)
    }

    fn write_file(&self, writer: &mut dyn Write) -> Result<()> {
        container::write_to(self, &Self::kind(), writer)
    }

    fn verify_file(&self) -> Result<()> {
        container::verify(self)
    }

    fn load_file(path: &Path) -> Result<Self>
    where
        Self: Decode,
    {
        file::load(path, &Self::kind())
    }

    fn read_file(reader: &mut dyn Read) -> Result<Self>
    where
        Self: Decode,
    {
        container::read_from(reader, &Self::kind())
    }

    /// # Safety
    /// The file must not change while the value, a clone of it or a structure that keeps it lives.
    #[allow(unsafe_code)]
    unsafe fn map_file(path: &Path) -> Result<Self>
    where
        Self: Decode,
    {
        // SAFETY: the caller's contract is the same.
        unsafe { file::open(path, &Self::kind()) }
    }
}

impl<T: Storable> Storable for &T {
    fn kind() -> String {
        T::kind()
    }
}

/// Names a type in files, and gives it the saving and loading methods.
///
/// A type that implements [`Storable`] by hand calls `storable!(@saving)` and `storable!(@loading)` in its `impl` blocks.
#[doc(hidden)]
#[macro_export]
macro_rules! storable {
    (@saving) => {
        /// The bytes that queries need, part by part. O(1).
        pub fn space(&self) -> $crate::Space {
            $crate::Space::of(self)
        }

        /// Saves to `path` atomically: if this fails or the process dies, an old file there is still whole.
        /// A process that dies leaves a temporary file `.wee-*` in the same folder. Linear time, O(1) space.
        ///
        /// Links are followed. A file that is replaced passes on its mode, group, owner and, on Linux, its ACL; where
        /// the process may not set those, the mode is narrowed so that nobody gains access.
        ///
        /// # Errors
        /// `Error::Io` if the file cannot be written; if `path` exists and is not a regular file; on Linux, if it is
        /// another user's in a shared folder such as `/tmp`; on Windows, if the old file is mapped.
        /// `Error::Corrupt` if the value is a map of a damaged file.
        pub fn save(&self, path: impl AsRef<::std::path::Path>) -> $crate::Result<()> {
            $crate::internal::Storable::save_file(self, path.as_ref())
        }

        /// Writes the bytes that [`save`](Self::save) would. Linear time, O(1) space.
        ///
        /// # Errors
        /// `Error::Io` if the writer fails; `Error::Corrupt` if the value is a map of a damaged file.
        pub fn write_to(&self, mut writer: impl ::std::io::Write) -> $crate::Result<()> {
            $crate::internal::Storable::write_file(self, &mut writer)
        }
    };
    (@loading) => {
        /// Reads the file at `path` into memory and checks all of it. Time and space linear in its size.
        ///
        /// # Errors
        /// `Error::Io`, `NotAnIndex`, `Truncated`, `Corrupt`, `WrongKind` or `NewerVersion`.
        pub fn load(path: impl AsRef<::std::path::Path>) -> $crate::Result<Self> {
            $crate::internal::Storable::load_file(path.as_ref())
        }

        /// As [`load`](Self::load), from any reader, which is left just past the structure.
        ///
        /// # Errors
        /// Those of [`load`](Self::load).
        pub fn read_from(mut reader: impl ::std::io::Read) -> $crate::Result<Self> {
            $crate::internal::Storable::read_file(&mut reader)
        }

        /// Maps the file at `path` without reading its data. O(1) time and space.
        ///
        /// Damage to the data goes unnoticed until [`verify`](Self::verify), and can give wrong answers or panics.
        ///
        /// # Safety
        /// No process may change or truncate the file while the value, a clone of it or a structure made from it lives.
        /// Replacing it with [`save`](Self::save) is safe, though on Windows that fails while the file is mapped.
        /// The file's contents do not matter for safety.
        ///
        /// # Errors
        /// Those of [`load`](Self::load).
        #[allow(unsafe_code)]
        pub unsafe fn open(path: impl AsRef<::std::path::Path>) -> $crate::Result<Self> {
            // SAFETY: the caller's contract is the same.
            unsafe { $crate::internal::Storable::map_file(path.as_ref()) }
        }

        /// Checks what [`open`](Self::open) leaves out. Linear time, O(1) space; O(1) for a value that was built.
        ///
        /// # Errors
        /// `Error::Corrupt` if the data fails its checksum.
        pub fn verify(&self) -> $crate::Result<()> {
            $crate::internal::Storable::verify_file(self)
        }
    };
    ($name:ident $(<$symbol:ident>)?) => {
        impl$(<$symbol: $crate::Symbol>)? $crate::internal::Storable for $name$(<$symbol>)? {
            fn kind() -> String {
                [stringify!($name) $(, "<", $symbol::NAME, ">")?].concat()
            }
        }

        impl$(<$symbol: $crate::Symbol>)? $name$(<$symbol>)? {
            $crate::storable!(@saving);
            $crate::storable!(@loading);
        }
    };
}
