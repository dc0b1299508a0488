//! Decides what a file holds, and has the module of that format read it.

use crate::emitter::Emitter;
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::lines::Lines;
use crate::magic::{self, Container};
use crate::options::Options;
use crate::stream::{Lookahead, PIECE, Stream, cut_short};
use crate::tokens::{IntegerType, TokenCopier};
use crate::walk::Source;
use crate::warning::{Warning, WarningKind};
use crate::{detect, json, megatron, names, npy, sequences};
use std::io::BufRead;

/// How far a header is looked for beneath comment lines.
const LONGEST_COMMENTS: usize = 16 * PIECE;

pub fn read(mut source: Source<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let options = out.options;
    out.enter_file(&source.info.name, source.depth > 0);
    let head = source.stream.peek(PIECE)?.to_vec();
    let container = Container::of(&head).filter(|_| !options.is_raw());
    out.is_dataset = container.is_some() || source.megatron_index.is_some();
    if let Some(index) = source.megatron_index.take() {
        check_no_fields("Megatron tokens", options)?;
        return megatron::read(source, &index, out).map_err(|error| cut_short(error, "Megatron"));
    }
    match container {
        Some(Container::Npy) => {
            check_no_fields("a NumPy array", options)?;
            return npy::read(source, out).map_err(|error| cut_short(error, "NumPy"));
        }
        #[cfg(feature = "arrow")]
        Some(Container::Arrow) => return crate::arrow::read(source, out).map_err(|error| cut_short(error, "Arrow")),
        #[cfg(feature = "parquet")]
        Some(Container::Parquet) => {
            return crate::parquet::read(source, out).map_err(|error| cut_short(error, "Parquet"));
        }
        #[cfg(not(feature = "arrow"))]
        Some(Container::Arrow) => return Err(missing_feature(Format::Arrow)),
        #[cfg(not(feature = "parquet"))]
        Some(Container::Parquet) => return Err(missing_feature(Format::Parquet)),
        None => {}
    }
    let by_extension = names::format(&source.info.name);
    if !options.is_raw() && options.unpacks != Some(false) {
        let expects_tokens = options.format.or(by_extension).is_some_and(Format::is_tokens);
        magic::refusal(&head, &names::extension(&source.info.name), expects_tokens).map_or(Ok(()), Err)?;
    }
    let format = match options.format {
        Some(Format::U16 | Format::U32) if options.text_field.is_some() && head.starts_with(b"{") => Format::Jsonl,
        Some(Format::Parquet | Format::Arrow) if head.is_empty() => return Ok(()),
        Some(format) => format,
        None => match detect(&mut source, by_extension, options)? {
            Some(format) => format,
            // A blank file shows no format, so it takes that of the others.
            None => match out.agreed {
                Some(format) if !format.is_records() && options.text_field.is_none() => format,
                _ => {
                    out.fallback = out.fallback.or(by_extension);
                    return Ok(());
                }
            },
        },
    };
    read_as(format, source, &head, out)
}

#[cfg(not(all(feature = "arrow", feature = "parquet")))]
fn missing_feature(format: Format) -> Error {
    Error::unsupported(format_args!(
        "it is {format}, which this build cannot read: turn on the cargo feature `{format}`"
    ))
}

fn check_no_fields(what: impl std::fmt::Display, options: &Options) -> Result<()> {
    if options.text_field.is_none() && options.name_field.is_none() {
        return Ok(());
    }
    Err(Error::options(format_args!("it is read as {what}, which has no fields"))
        .remedy("pass <format=jsonl>, or name no field"))
}

/// The format of a file that is no binary container, unless it is blank.
fn detect(source: &mut Source<'_>, by_extension: Option<Format>, options: &Options) -> Result<Option<Format>> {
    if by_extension.is_some_and(Format::is_tokens) {
        return Ok(by_extension);
    }
    let head = source.stream.peek(PIECE)?;
    let encoding = Encoding::of(head, options.encoding)?;
    let mut text = encoding.decode_lossily(head);
    if head.len() < PIECE && text.trim().is_empty() {
        return Ok(None);
    }
    if detect::is_all_comments(&text) {
        text = encoding.decode_lossily(source.stream.peek(LONGEST_COMMENTS)?);
    }
    let format = detect::by_content(&text, by_extension)?;
    if format == Format::Raw && encoding.is_utf16() && options.encoding.is_none() {
        return Err(Error::invalid("it looks like UTF-16").remedy(format_args!(
            "pass <encoding={encoding}> to index its text, <format=raw> for its bytes, or <format=u16> for tokens"
        )));
    }
    if format == Format::Raw && detect::is_json_array(&text) {
        let name = &source.info.name;
        let message = format_args!(
            "{name}: it is one JSON array, and is taken byte for byte; for its records, pipe it in through `jq -c '.[]'`"
        );
        options.warn(Warning::new(WarningKind::TakenAsBytes, 1, message));
    }
    Ok(Some(format))
}

fn read_as(format: Format, source: Source<'_>, head: &[u8], out: &mut Emitter<'_>) -> Result<()> {
    let Source { mut info, mut stream, stored, .. } = source;
    let encoding = out.options.encoding;
    let lines = |stream, name: &str| Lines::decode(Box::new(stream), head, name, encoding);
    match format {
        Format::Parquet | Format::Arrow => Err(Error::invalid(format_args!("it does not start as {format} does"))),
        Format::Jsonl => json::read(lines(stream, &info.name)?, &info, out),
        _ => {
            check_no_fields(format, out.options)?;
            if format.is_tokens() || format == Format::Raw && encoding.is_none() {
                info.symbol_count = stored.map(|stored| stored.len() / format.width() as u64);
            }
            out.begin_file(&info, format)?;
            if format.is_sequence() {
                return sequences::read(lines(stream, &info.name)?, format, out);
            } else if format == Format::Lines {
                return read_lines(lines(stream, &info.name)?, out);
            }
            out.begin_document(Some(&info.name))?;
            if format.is_tokens() {
                TokenCopier::new(IntegerType::little_endian(format.width(), false)).copy_all(&mut stream, out)
            } else if encoding.is_some() {
                copy_bytes(Lookahead::new(Encoding::of(head, encoding)?.decode(Box::new(stream))), out)
            } else {
                copy_bytes(stream, out)
            }
        }
    }
}

fn copy_bytes(mut stream: Lookahead<Stream<'_>>, out: &mut Emitter<'_>) -> Result<()> {
    loop {
        let piece = stream.fill_buf()?;
        if piece.is_empty() {
            return Ok(());
        }
        out.append_bytes(piece)?;
        let len = piece.len();
        stream.consume(len);
    }
}

/// Reads each line as a document. Blank ones are kept, so that a document's number is its line's.
fn read_lines(mut lines: Lines<'_>, out: &mut Emitter<'_>) -> Result<()> {
    while lines.next_line()? {
        out.begin_document(None)?;
        loop {
            lines.check_encoding(lines.piece())?;
            out.append_bytes(lines.piece())?;
            if !lines.next_piece()? {
                break;
            }
        }
    }
    Ok(())
}
