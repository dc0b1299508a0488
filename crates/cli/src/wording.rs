//! Errors and warnings of the libraries, with the settings that they name as flags.

use crate::output::note;
use std::io;
use wee_corpus::{Error, Setting, Warning};

fn flag(setting: Setting<'_>) -> String {
    let name = match (setting.name(), setting.value()) {
        ("unpack", Some("false")) => return "--no-decompress".to_owned(),
        ("memory_limit", _) => "memory".to_owned(),
        ("overwrite", _) => "force".to_owned(),
        (name, _) => name.replace('_', "-"),
    };
    match setting.value() {
        None | Some("true") => format!("--{name}"),
        Some(value) => format!("--{name} {value}"),
    }
}

/// The message of `error` and of all its causes.
pub fn message(error: &anyhow::Error) -> String {
    let worded = |cause: &(dyn std::error::Error + 'static)| {
        let wrapped = || cause.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref::<Error>();
        cause.downcast_ref::<Error>().or_else(wrapped).map_or_else(|| cause.to_string(), |error| error.worded(flag))
    };
    Vec::from_iter(error.chain().map(worded)).join(": ")
}

/// Tells the user of `warning`.
pub fn warn(warning: &Warning) {
    note(warning.worded(flag));
}
