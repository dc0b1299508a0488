//! Writes Parquet: a `table` of names and documents, or a `copy` of an original. For a copy, `arrow_schema` and `footer`
//! mend what the parquet crate would get wrong or refuse.

mod arrow_schema;
mod copy;
mod footer;
mod table;

pub(super) use copy::rewrite;
pub(super) use table::{MOST_DOCUMENT_BYTES, join, write};

use parquet::errors::ParquetError;
use std::io;
use wee_input::Error;

fn unwritten(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(io::Error::other, |cause| *cause).into(),
        error => Error::unsupported(format_args!("cannot write this Parquet file: {error}")),
    }
}
