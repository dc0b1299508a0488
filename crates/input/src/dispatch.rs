//! Decides what a file holds, and has the module of that format read it.

use crate::emitter::{Emitter, Oddity};
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::lines::Lines;
use crate::magic::{self, Container};
use crate::options::Options;
use crate::stream::{Lookahead, PIECE, Stream, cut_short};
use crate::tokens::{IntegerType, TokenCopier};
use crate::walk::Source;
use crate::{
    datatrove, detect, flat_file, json, json_stream, llm_c, megatron, names, npy, sam, sequences, structure, table, wet,
};
use std::io::BufRead;

/// How far a header is looked for beneath comment lines.
const LONGEST_COMMENTS: usize = 16 * PIECE;

pub fn read(mut source: Source<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let options = out.options;
    out.enter_file(&source.info.name, source.depth > 0);
    let head = source.stream.peek(PIECE)?.to_vec();
    let container = Container::of(&head).filter(|_| !options.is_raw());
    if let Some(index) = source.token_index.take() {
        check_no_fields("tokens with an index", options)?;
        if source.info.name.ends_with(".ds") {
            return datatrove::read(source, &index, out).map_err(|error| cut_short(error, "datatrove"));
        }
        return megatron::read(source, &index, out).map_err(|error| cut_short(error, "Megatron"));
    }
    match container {
        Some(Container::LlmC(token_size)) => {
            check_no_fields("tokens of llm.c", options)?;
            return llm_c::read(source, token_size, out).map_err(|error| cut_short(error, "llm.c"));
        }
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
        let expects_tokens = options.format.or(by_extension).is_some_and(Format::is_tokens) && !options.names_fields();
        magic::refusal(&head, &names::extension(&source.info.name), expects_tokens).map_or(Ok(()), Err)?;
    }
    let format = match options.format {
        Some(Format::U16 | Format::U32) if !options.text_fields.is_empty() && head.starts_with(b"{") => Format::Jsonl,
        Some(Format::U16 | Format::U32) if !options.text_fields.is_empty() && head.starts_with(b"[") => Format::Json,
        Some(Format::Parquet | Format::Arrow) if head.is_empty() => return Ok(()),
        Some(format) => format,
        None => match detect(&mut source, by_extension, options)? {
            Found::Format(format) => format,
            Found::Structure(_) if out.seeks_plain_text => return Ok(()),
            // Any folder of text has tables, and one of source code has samples of all kinds.
            Found::Structure(found)
                if out.agreed == Some(Format::Raw)
                    && (out.is_source_tree || found.as_ref().is_ok_and(|&it| it.is_records() && it != Format::Wet)) =>
            {
                out.note(Oddity::StructureAsBytes, 1, 1);
                Format::Raw
            }
            Found::Structure(found) => found?,
            // A blank file shows no format, so it takes that of the others.
            Found::Blank => match out.agreed {
                Some(format) if !format.is_records() && options.text_fields.is_empty() => format,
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
    if !options.names_fields() {
        return Ok(());
    }
    Err(Error::options(format_args!("it is read as {what}, which has no fields"))
        .remedy("pass <format=jsonl> or <format=csv>, or name no field"))
}

/// What a file that is no binary container holds.
enum Found {
    Blank,
    Format(Format),
    /// A format that counts as raw among plain files, or the reason why it is not read.
    Structure(Result<Format>),
}

fn detect(source: &mut Source<'_>, by_extension: Option<Format>, options: &Options) -> Result<Found> {
    if let Some(format) = by_extension.filter(|format| format.is_tokens()) {
        return Ok(Found::Format(format));
    }
    let head = source.stream.peek(PIECE)?;
    let encoding = Encoding::of(head, options.encoding)?;
    let mut text = encoding.decode_lossily(head);
    if head.len() < PIECE && text.trim().is_empty() {
        return Ok(Found::Blank);
    }
    if detect::is_all_comments(&text) {
        text = encoding.decode_lossily(source.stream.peek(LONGEST_COMMENTS)?);
    }
    let (format, extension) =
        (detect::by_content(&text, by_extension, options.masks_stray), names::extension(&source.info.name));
    if let Some(found) = structure::of(&text, &extension, matches!(format, Ok(Format::Raw)), options) {
        return Ok(Found::Structure(found));
    }
    let format = format?;
    if format == Format::Jsonl && extension == "json" && text.trim().lines().count() == 1 && text.len() < PIECE {
        return Ok(Found::Structure(Ok(format)));
    }
    if format == Format::Raw && encoding.is_utf16() && options.encoding.is_none() {
        return Err(Error::invalid("it looks like UTF-16").remedy(format_args!(
            "pass <encoding={encoding}> to index its text, <format=raw> for its bytes, or <format=u16> for tokens"
        )));
    }
    Ok(Found::Format(format))
}

fn read_as(format: Format, source: Source<'_>, head: &[u8], out: &mut Emitter<'_>) -> Result<()> {
    let Source { mut info, mut stream, stored, .. } = source;
    let encoding = out.options.encoding;
    let lines = |stream, name: &str| Lines::decode(Box::new(stream), head, name, encoding);
    match format {
        Format::Parquet | Format::Arrow => Err(Error::invalid(format_args!("it does not start as {format} does"))),
        Format::Jsonl => json::read(lines(stream, &info.name)?, &info, out),
        Format::Json => json_stream::read(lines(stream, &info.name)?, &info, out),
        Format::Csv | Format::Tsv => table::read(lines(stream, &info.name)?, format, &info, out),
        Format::Wet => out.begin_file(&info, format).and_then(|()| wet::read(&mut stream, out)),
        _ => {
            check_no_fields(format, out.options)?;
            if format.is_tokens() || format == Format::Raw && encoding.is_none() {
                info.symbol_count = stored.map(|stored| stored.len() / format.width() as u64);
            }
            out.begin_file(&info, format)?;
            match format {
                Format::Fasta | Format::Fastq => return sequences::read(lines(stream, &info.name)?, format, out),
                Format::GenBank | Format::Embl => return flat_file::read(lines(stream, &info.name)?, format, out),
                Format::Sam => return sam::read(lines(stream, &info.name)?, out),
                Format::Lines => return read_lines(lines(stream, &info.name)?, out),
                _ => {}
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
