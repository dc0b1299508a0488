//! Symbols from Python's strings, lists and arrays, and results back as bytes and arrays.
//!
//! Arguments are copied, since another thread may change an array while the GIL is released.

use crate::arguments::Integer;
use crate::errors::{Result, value_error};
use numpy::prelude::*;
use numpy::{Element, PyArray1, PyArrayDyn, PyUntypedArray};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PySequence, PyString, PyTuple};
use wee_corpus::{Case, Hit, Strand};

/// A symbol type that NumPy has too.
pub trait Symbol: wee_cst::Symbol + Element + TryFrom<i64> {
    /// The symbol as the widest token.
    fn widened(self) -> u32 {
        self.into()
    }
}

impl<S: wee_cst::Symbol + Element + TryFrom<i64>> Symbol for S {}

/// Signals are checked after this many patterns or documents have been converted.
pub const BETWEEN_SIGNALS: usize = 1 << 12;

/// How Python's objects become the symbols of one index.
pub struct Spelling<'a, 'py> {
    pub case: Case,
    /// The tokens of a string.
    pub tokenize: &'a dyn Fn(&Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>>,
}

/// Patterns, end to end.
pub struct Batch<S> {
    symbols: Vec<S>,
    ends: Vec<usize>,
}

impl<S> Batch<S> {
    pub fn patterns(&self) -> Vec<&[S]> {
        let starts = [&0].into_iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.symbols[start..end]).collect()
    }

    /// What `change` makes of each pattern.
    pub fn changed(&self, change: impl Fn(&[S]) -> Result<Vec<S>>) -> Result<Self> {
        let (mut symbols, mut ends) = (Vec::new(), Vec::new());
        for pattern in self.patterns() {
            symbols.append(&mut change(pattern)?);
            ends.push(symbols.len());
        }
        Ok(Self { symbols, ends })
    }
}

pub fn type_error<T>(wanted: &str, found: &Bound<'_, PyAny>) -> Result<T> {
    Err(PyTypeError::new_err(format!("expected {wanted}, not {}", found.get_type().name()?)).into())
}

impl<'py> Spelling<'_, 'py> {
    #[inline]
    pub fn pattern<S: Symbol>(&self, pattern: &Bound<'py, PyAny>) -> Result<Vec<S>> {
        let mut symbols = Vec::new();
        self.append(pattern, &mut symbols)?;
        self.case.apply(&mut symbols);
        Ok(symbols)
    }

    /// A number, or a string of one symbol.
    pub fn symbol<S: Symbol>(&self, symbol: &Bound<'py, PyAny>) -> Result<S> {
        if symbol.is_instance_of::<PyString>() || symbol.is_instance_of::<PyBytes>() {
            let symbols = self.pattern(symbol)?;
            let [only] = symbols[..] else {
                return value_error(format!("{symbol:?} is {} symbols, not one", symbols.len()));
            };
            return Ok(only);
        }
        let mut symbols = [narrowed(symbol.extract::<Integer>()?.0)?];
        self.case.apply(&mut symbols);
        Ok(symbols[0])
    }

    /// The rows of a matrix, or the items of anything else that can be iterated.
    pub fn batch<S: Symbol>(&self, patterns: &Bound<'py, PyAny>) -> Result<Batch<S>> {
        let (mut symbols, mut ends) = (Vec::new(), Vec::new());
        if patterns.is_instance_of::<PyString>() || patterns.is_instance_of::<PyBytes>() {
            return type_error("a list of patterns", patterns);
        }
        let is_plain = patterns.is_instance_of::<PyList>()
            || patterns.is_instance_of::<PyTuple>()
            || patterns.is_instance_of::<PyUntypedArray>();
        let patterns = &if is_plain { patterns.clone() } else { converted("as_batch", patterns)? };
        if let Some(matrix) = as_array(patterns)?.filter(|array| array.ndim() == 2) {
            append_array(&matrix, &mut symbols)?;
            ends.extend((1..=matrix.shape()[0]).map(|rows| rows * matrix.shape()[1]));
        } else {
            for pattern in patterns.try_iter()? {
                self.append(&without_name(pattern?)?, &mut symbols)?;
                ends.push(symbols.len());
                if ends.len() % BETWEEN_SIGNALS == 0 {
                    patterns.py().check_signals()?;
                }
            }
        }
        self.case.apply(&mut symbols);
        Ok(Batch { symbols, ends })
    }

    fn append<S: Symbol>(&self, pattern: &Bound<'py, PyAny>, symbols: &mut Vec<S>) -> Result<()> {
        let mut append_bytes = |bytes: &[u8]| {
            if size_of::<S>() > 1 {
                return type_error("tokens for an index of tokens", pattern);
            }
            symbols.extend_from_slice(bytemuck::cast_slice(bytes));
            Ok(())
        };
        if let Ok(text) = pattern.cast::<PyString>() {
            if size_of::<S>() > 1 {
                append_numbers(&(self.tokenize)(pattern)?, symbols)
            } else {
                append_bytes(text.to_str()?.as_bytes())
            }
        } else if let Ok(bytes) = pattern.cast::<PyBytes>() {
            append_bytes(bytes.as_bytes())
        } else if let Ok(bytes) = pattern.cast_exact::<PyByteArray>() {
            append_bytes(&bytes.to_vec())
        } else if pattern.is_instance_of::<PyUntypedArray>() || pattern.cast::<PySequence>().is_ok() {
            append_numbers(pattern, symbols)
        } else {
            match converted("as_document", pattern)? {
                plain if plain.is(pattern) => append_numbers(pattern, symbols),
                plain => self.append(&plain, symbols),
            }
        }
    }
}

/// Has the package make strings, lists or arrays of another library's object.
#[cold]
fn converted<'py>(function: &str, object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    object.py().import(intern!(object.py(), "wee._foreign"))?.call_method1(function, (object,))
}

/// The symbols of a pair from `wee.read`, and anything else as it is.
#[inline]
fn without_name(item: Bound<'_, PyAny>) -> Result<Bound<'_, PyAny>> {
    let Some(pair) = item.cast::<PyTuple>().ok().filter(|tuple| tuple.len() == 2) else { return Ok(item) };
    match (pair.get_item(0)?.is_instance_of::<PyString>(), pair.get_item(1)?) {
        (false, _) => Ok(item),
        // Those could as well be two primers.
        (true, second) if second.is_instance_of::<PyString>() => Err(PyTypeError::new_err(
            "a pair of strings is no pattern: pass the texts alone, or pairs of a name and bytes, as wee.read gives",
        )
        .into()),
        (true, second) => Ok(second),
    }
}

/// A NumPy array, or what can be seen as one, such as a tensor.
fn as_array<'py>(object: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyUntypedArray>>> {
    let method = intern!(object.py(), "__array__");
    if let Ok(array) = object.cast::<PyUntypedArray>() {
        return Ok(Some(array.clone()));
    } else if object.is_instance_of::<PyList>() || object.cast::<PySequence>().is_ok() || !object.hasattr(method)? {
        return Ok(None);
    }
    Ok(object.call_method0(method)?.cast_into().ok())
}

/// Appends a sequence or a vector of integers.
pub fn append_numbers<N: TryFrom<i64>>(numbers: &Bound<'_, PyAny>, out: &mut Vec<N>) -> Result<()> {
    if let Ok(list) = numbers.cast::<PyList>() {
        out.reserve(list.len());
        for number in list {
            out.push(narrowed(number.extract::<Integer>()?.0)?);
        }
    } else if let Some(array) = as_array(numbers)? {
        if array.ndim() != 1 {
            return value_error(format!("expected an array of one dimension, not {}", array.ndim()));
        }
        append_array(&array, out)?;
    } else if numbers.cast::<PySequence>().is_ok() {
        for number in numbers.try_iter()? {
            out.push(narrowed(number?.extract::<Integer>()?.0)?);
        }
    } else {
        return type_error("a str, bytes or a sequence of integers", numbers);
    }
    Ok(())
}

#[inline]
fn narrowed<N: TryFrom<i64>>(number: i64) -> Result<N> {
    N::try_from(number).or_else(|_| out_of_range(number, 8 * size_of::<N>()))
}

#[cold]
fn out_of_range<T>(number: i64, bits: usize) -> Result<T> {
    let number =
        if [i64::MIN, i64::MAX].contains(&number) { "so long a number".to_owned() } else { number.to_string() };
    value_error(format!("{number} is no symbol of this index, whose symbols are from 0 to {}", u64::MAX >> (64 - bits)))
}

/// Appends all entries of an array of integers.
fn append_array<N: TryFrom<i64>>(array: &Bound<'_, PyUntypedArray>, out: &mut Vec<N>) -> Result<()> {
    let dtype = array.dtype();
    if !matches!(dtype.kind(), b'u' | b'i') {
        return Err(PyTypeError::new_err(format!("expected an array of integers, not of {dtype}")).into());
    } else if !array.is_c_contiguous() {
        return value_error("the array is strided: pass numpy.ascontiguousarray(array)");
    } else if dtype.is_native_byteorder() == Some(false) || !array.is_aligned() {
        let native = array.call_method1("astype", (dtype.call_method1("newbyteorder", ("=",))?,))?;
        return append_array(native.cast().map_err(PyErr::from)?, out);
    }
    match (dtype.kind(), dtype.itemsize()) {
        (b'u', 1) => append_entries::<u8, N>(array, out),
        (b'u', 2) => append_entries::<u16, N>(array, out),
        (b'u', 4) => append_entries::<u32, N>(array, out),
        (b'u', _) => append_entries::<u64, N>(array, out),
        (_, 1) => append_entries::<i8, N>(array, out),
        (_, 2) => append_entries::<i16, N>(array, out),
        (_, 4) => append_entries::<i32, N>(array, out),
        _ => append_entries::<i64, N>(array, out),
    }
}

fn append_entries<T: Element + Copy + TryInto<i64>, N: TryFrom<i64>>(
    array: &Bound<'_, PyAny>,
    out: &mut Vec<N>,
) -> Result<()> {
    let array = array.cast::<PyArrayDyn<T>>().map_err(PyErr::from)?.try_readonly().map_err(PyErr::from)?;
    let entries = array.as_slice().map_err(PyErr::from)?;
    out.try_reserve(entries.len()).map_err(std::io::Error::from)?;
    for &entry in entries {
        out.push(narrowed(entry.try_into().unwrap_or(i64::MAX))?);
    }
    Ok(())
}

/// `bytes`, or an array of tokens.
pub fn text<S: Symbol>(py: Python<'_>, symbols: Vec<S>) -> Bound<'_, PyAny> {
    match size_of::<S>() {
        1 => PyBytes::new(py, bytemuck::cast_slice(&symbols)).into_any(),
        _ => PyArray1::from_vec(py, symbols).into_any(),
    }
}

/// Numbers that become an array of `int64`. Those of a table come row by row, and the package names the columns.
#[derive(Default)]
pub struct Numbers(Vec<i64>);

impl Numbers {
    pub fn extend(&mut self, numbers: impl IntoIterator<Item = usize>) {
        self.0.extend(numbers.into_iter().map(|number| number as i64));
    }

    /// Adds -1 for each of `count` numbers that do not exist.
    pub fn skip(&mut self, count: usize) {
        self.0.resize(self.0.len() + count, -1);
    }

    /// Adds 1 or -1 if both strands were searched.
    pub fn strand(&mut self, hit: Hit, both_strands: bool) {
        self.0.extend(both_strands.then_some(if hit.strand == Strand::Forward { 1 } else { -1 }));
    }
}

impl From<Vec<usize>> for Numbers {
    fn from(numbers: Vec<usize>) -> Self {
        Self::from_iter(numbers)
    }
}

impl FromIterator<usize> for Numbers {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        Self(numbers.into_iter().map(|number| number as i64).collect())
    }
}

impl<'py> IntoPyObject<'py> for Numbers {
    type Target = PyArray1<i64>;
    type Output = Bound<'py, Self::Target>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> std::result::Result<Self::Output, Self::Error> {
        Ok(PyArray1::from_vec(py, self.0))
    }
}
