//! Lets a pattern start with a hyphen, as in `wee count index '- the' --json`.
//!
//! The parser can allow that only by taking every later flag for a pattern too. So an argument that cannot be a flag
//! is hidden from it behind a byte that no argument holds.

use clap::Command;
use clap::builder::{OsStringValueParser, TypedValueParser};
use std::ffi::OsString;

const MASK: &str = "\0";

/// The commands whose arguments are patterns or names.
const COMMANDS: [&str; 5] = ["count", "locate", "documents", "draw", "extract"];

/// Masks the arguments of `program` that start with a hyphen and go on as no flag does.
pub fn masked(program: &Command, mut arguments: Vec<OsString>) -> Vec<OsString> {
    let (mut command, mut positionals, mut is_value) = (None, 0, false);
    for argument in arguments.iter_mut().skip(1).take_while(|argument| *argument != "--") {
        let word = argument.to_string_lossy();
        let name = word.strip_prefix("--").or(word.strip_prefix('-'));
        if std::mem::take(&mut is_value) {
            continue;
        }
        if name.is_some_and(|name| name.starts_with(|first: char| first.is_ascii_alphabetic())) {
            is_value = [program].into_iter().chain(command).any(|command| wants_value(command, &word));
            continue;
        }
        match positionals {
            0 if COMMANDS.contains(&&*word) => command = program.find_subcommand(&*word),
            0 => break,
            // After the command and the index.
            2.. if name.is_some() && argument.to_str().is_some() => *argument = format!("{MASK}{word}").into(),
            _ => {}
        }
        positionals += 1;
    }
    arguments
}

fn wants_value(command: &Command, flag: &str) -> bool {
    command.get_arguments().filter(|known| known.get_action().takes_values()).any(|known| {
        known.get_long().is_some_and(|long| flag == format!("--{long}"))
            || known.get_short().is_some_and(|short| flag == format!("-{short}"))
    })
}

/// Parses an argument that [`masked`] may have changed.
pub fn argument() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new()
        .map(|word| word.to_str().and_then(|word| word.strip_prefix(MASK)).map_or(word.clone(), Into::into))
}
