//! CSV and TSV: a header names the columns, and one or more of them hold the text.

use crate::emitter::{Emitter, Oddity};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::json::LONG_RECORD;
use crate::lines::Lines;
use crate::options::Options;
use crate::rows::{Header, Rows};
use crate::sink::FileInfo;
use crate::spelling::spelled;
use crate::stream::PIECE;

/// The header in `head` that has the column of the text.
pub fn header(head: &str, format: Format, options: &Options) -> Option<Header> {
    Header::find(head, format, |header| header.column(options.text_field()).is_some())
}

fn column(header: Option<&Header>, field: &str, setting: &str) -> Result<usize> {
    let (names, line) = header.map_or((&[][..], 1), |header| (&header.names, header.line));
    let error = match header.and_then(|header| header.column(field)) {
        Some(at) if !names[at + 1..].contains(&names[at]) => return Ok(at),
        Some(_) => Error::options(format_args!("two columns are named {field:?}")).remedy("rename one"),
        None => Error::options(format_args!("there is no column {field:?} among {:?}", &names[..names.len().min(12)]))
            .remedy(format_args!("name one with {setting}, or pass <format=lines> or <format=raw>")),
    };
    Err(error.at_line(line))
}

pub fn read(mut lines: Lines<'_>, format: Format, file: &FileInfo, out: &mut Emitter<'_>) -> Result<()> {
    let (options, head) = (out.options, String::from_utf8_lossy(lines.head()?).into_owned());
    if head.trim_start_matches('\u{feff}').trim().is_empty() && head.len() < PIECE {
        return Ok(());
    }
    let header = header(&head, format, options)
        .or_else(|| Header::find(&head, format, |header| header.names.len() > 1 && !header.names[0].starts_with('#')))
        .or_else(|| Header::find(&head, format, |_| true));
    let fields = options.text_fields_among(|_| false).into_iter();
    let texts = fields.map(|field| column(header.as_ref(), field, "<text_field>")).collect::<Result<Vec<_>>>()?;
    let name = options.name_field.as_ref().map(|field| column(header.as_ref(), field, "<name_field>")).transpose()?;
    let header = header.expect("it has the column of the text");
    out.begin_file(file, format)?;
    out.note(Oddity::Preamble, header.titles, 1);

    let mut rows = Rows::new(lines, &header, header.line + 1)?;
    // The lines of a row, and its cells.
    while let Some(row) = rows.next(&mut |len| out.make_room(LONG_RECORD, 3 * (len - len % PIECE)))? {
        let check =
            |&column: &usize| rows.lines.check_encoding(&rows.cells[column]).map_err(|it| it.at_line(rows.line));
        if let Err(error) = row.and_then(|()| texts.iter().chain(&name).try_for_each(check)) {
            out.invalid_record(error)?;
            continue;
        }
        // Tables that were joined repeat their header.
        if header.names.len() > 1 && header.names.iter().zip(&rows.cells).all(|(name, cell)| name.as_bytes() == cell) {
            continue;
        }
        out.begin_document(name.map(|column| spelled(&rows.cells[column])).as_deref())?;
        for (place, &column) in texts.iter().enumerate() {
            out.append_bytes(&b"\n"[..place.min(1)])?;
            out.append_bytes(&rows.cells[column])?;
        }
    }
    Ok(())
}
