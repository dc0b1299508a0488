//! WET, Common Crawl's extracted text. It is WARC: each record is header lines, a blank line, and a body of stated length.

use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::stream::PIECE;
use std::io::{self, BufRead, Read};

/// Far more lines than any header has.
const LONGEST_HEADER: usize = 200;

/// The next line without white space at its ends, unless the file has ended.
fn next_line(stream: &mut dyn BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    stream.take(PIECE as u64).read_until(b'\n', &mut line)?;
    Ok((!line.is_empty()).then(|| String::from_utf8_lossy(line.trim_ascii()).into_owned()))
}

pub fn read(stream: &mut dyn BufRead, out: &mut Emitter<'_>) -> Result<()> {
    let (mut record, mut piece) = (0, Vec::new());
    while let Some(version) = next_line(stream)? {
        if version.is_empty() {
            continue;
        }
        record += 1;
        let damaged = |cause: &str| {
            Error::invalid(format_args!("record {record}: its WARC data is damaged or cut short ({cause})"))
        };
        if !version.starts_with("WARC/") {
            return Err(damaged("it does not start with WARC/, so the length of the one before may be wrong"));
        }
        let mut header = Vec::new();
        while let Some(line) = next_line(stream)?.filter(|line| !line.is_empty() && header.len() < LONGEST_HEADER) {
            header.push(line);
        }
        let field = |wanted: &str| {
            let mut fields = header.iter().filter_map(|line| line.split_once(':'));
            fields.find(|(key, _)| key.eq_ignore_ascii_case(wanted)).map(|(_, value)| value.trim())
        };
        let len =
            field("Content-Length").and_then(|len| len.parse().ok()).ok_or_else(|| damaged("it has no length"))?;
        let name_field = out.options.name_field.as_deref();
        let is_page = match (field("WARC-Type"), name_field.filter(|&name| field(name).is_none())) {
            (Some("response" | "resource"), _) => {
                return Err(Error::unsupported("it is a WARC file of pages as they were fetched, not of their text")
                    .remedy("take the WET file of the crawl, or extract the text with `trafilatura`")
                    .remedy("to index its bytes all the same, pass <format=raw>"));
            }
            (Some("conversion"), Some(absent)) => {
                out.invalid_record(Error::invalid(format_args!("record {record}: there is no field {absent:?}")))?;
                false
            }
            (kind, _) => kind == Some("conversion"),
        };
        if is_page {
            out.begin_document(field(name_field.unwrap_or("WARC-Target-URI")))?;
        }
        let mut body = stream.take(len);
        while body.limit() > 0 {
            piece.clear();
            if body.by_ref().take(PIECE as u64).read_to_end(&mut piece)? == 0 {
                return Err(damaged("the file ends inside it"));
            } else if is_page {
                out.append_bytes(&piece)?;
            }
        }
    }
    Ok(())
}
