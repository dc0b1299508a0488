//! From errors and panics to Python's exceptions.

use pyo3::create_exception;
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use wee_corpus::{ErrorKind, Setting};

create_exception!(
    wee,
    InvalidIndexError,
    PyValueError,
    "A file is no index, is damaged, or comes from a later release."
);
create_exception!(wee, InputWarning, PyUserWarning, "Something odd about an input that did not stop the reading.");

/// An exception that `?` can make of the libraries' errors too.
pub struct Exception(PyErr);

pub type Result<T> = std::result::Result<T, Exception>;

impl From<Exception> for PyErr {
    fn from(exception: Exception) -> Self {
        exception.0
    }
}

impl From<PyErr> for Exception {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<io::Error> for Exception {
    fn from(error: io::Error) -> Self {
        wee_corpus::Error::from(error).into()
    }
}

impl From<wee_cst::Error> for Exception {
    fn from(error: wee_cst::Error) -> Self {
        wee_corpus::Error::from(error).into()
    }
}

impl From<wee_corpus::Error> for Exception {
    fn from(error: wee_corpus::Error) -> Self {
        let message = error.worded(keyword);
        Self(match error.kind() {
            ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
            ErrorKind::InvalidIndex => InvalidIndexError::new_err(message),
            ErrorKind::MemoryLimit { .. } => PyMemoryError::new_err(message),
            ErrorKind::Cancelled => PyKeyboardInterrupt::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

pub fn value_error<T>(message: impl Into<String>) -> Result<T> {
    Err(PyValueError::new_err(message.into()).into())
}

/// Gives an `InputWarning`.
pub fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    py.import("wee._warnings")?.call_method1("warn", (message,)).map(drop)
}

/// A setting as a keyword argument.
pub fn keyword(setting: Setting<'_>) -> String {
    let name = match setting.name() {
        "memory_limit" => "memory",
        "overwrite" => "force",
        name => name,
    };
    match setting.value() {
        None => format!("{name}="),
        Some("true") => format!("{name}=True"),
        Some("false") => format!("{name}=False"),
        Some(number) if number.parse::<u64>().is_ok() => format!("{name}={number}"),
        Some(word) => format!("{name}={word:?}"),
    }
}

/// Runs library code. Arguments are checked before, so a panic there comes from a large file that was not verified.
#[inline]
pub fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(from_panic(&*payload)))
}

#[cold]
fn from_panic(payload: &(dyn std::any::Any + Send)) -> Exception {
    let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    let cause = cause.unwrap_or("a query failed");
    InvalidIndexError::new_err(format!("{cause}; either the index is damaged, which verify() tells, or this is a bug"))
        .into()
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // The exception has the message. Each extension module has a hook of its own.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        panic::set_hook(Box::new(|_| {}));
    }
    module.add("InvalidIndexError", module.py().get_type::<InvalidIndexError>())?;
    module.add("InputWarning", module.py().get_type::<InputWarning>())
}
