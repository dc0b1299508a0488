//! Numbers and names from Python, checked.

use crate::errors::{Result, value_error};
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;
use std::ops::Range;
use wee_corpus::Strands;
use wee_cst::Anchor;

/// Any integer. One that does not fit counts as the nearest that does, which no index has and no length reaches.
#[derive(Clone, Copy)]
pub struct Integer(pub i64);

impl FromPyObject<'_, '_> for Integer {
    type Error = PyErr;

    #[inline]
    fn extract(number: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match number.extract() {
            Err(error) if PyErr::is_instance_of::<PyOverflowError>(&error, number.py()) => {
                Ok(Self(if number.lt(0)? { i64::MIN } else { i64::MAX }))
            }
            extracted => extracted.map(Self),
        }
    }
}

impl Integer {
    /// The number of a row, a position or a document.
    #[inline]
    pub fn within(self, range: Range<usize>, what: &str) -> Result<usize> {
        let refusal = || format!("{what} {} is out of range({}, {})", self.0, range.start, range.end);
        let number = usize::try_from(self.0).ok().filter(|number| range.contains(number));
        Ok(number.ok_or_else(|| PyIndexError::new_err(refusal()))?)
    }
}

/// A length, a limit or a count.
#[derive(Clone, Copy)]
pub struct Natural(pub usize);

impl FromPyObject<'_, '_> for Natural {
    type Error = PyErr;

    fn extract(number: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let natural = usize::try_from(number.extract::<Integer>()?.0);
        natural.map(Self).map_err(|_| PyValueError::new_err(format!("{} is negative, and must not be", *number)))
    }
}

/// A limit, or none.
pub fn at_most(limit: Option<Natural>) -> usize {
    limit.map_or(usize::MAX, |limit| limit.0)
}

/// A number, or a string such as `500M` or `8GiB`.
#[derive(Clone, Copy)]
pub struct Size(pub usize);

impl FromPyObject<'_, '_> for Size {
    type Error = PyErr;

    fn extract(size: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let Ok(written) = size.cast::<PyString>() else { return Ok(Self(size.extract::<Natural>()?.0)) };
        let written = written.to_str()?;
        let refusal = |_| PyValueError::new_err(format!("{written:?} is no size: write one as 500M or 8GiB"));
        Ok(Self(written.parse::<bytesize::ByteSize>().map_err(refusal)?.as_u64() as usize))
    }
}

pub fn separator(token: Option<Integer>) -> Result<Option<u32>> {
    let checked =
        |Integer(token)| token.try_into().or_else(|_| value_error(format!("the separator {token} is no token")));
    token.map(checked).transpose()
}

pub fn anchor(name: Option<&str>) -> Result<Option<Anchor>> {
    Ok(Some(match name {
        None => return Ok(None),
        Some("start") => Anchor::Start,
        Some("end") => Anchor::End,
        Some("both") => Anchor::Both,
        Some(other) => return value_error(format!("{other:?} is no anchor: try start, end or both")),
    }))
}

pub fn strands(both_strands: bool) -> Strands {
    if both_strands { Strands::Both } else { Strands::Forward }
}
