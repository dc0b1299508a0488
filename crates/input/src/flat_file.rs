//! GenBank and EMBL: a record is keyed lines of annotation, numbered lines of sequence, and `//`.

use crate::emitter::Emitter;
use crate::error::Result;
use crate::format::Format;
use crate::lines::Lines;
use crate::sequences::Residues;

/// What the annotation of a record says of it.
#[derive(Default)]
struct Annotation {
    line: usize,
    /// The accession with its version, or else the name on the first line.
    name: String,
    description: String,
    is_in_description: bool,
    length: Option<usize>,
}

impl Annotation {
    /// From the words after `LOCUS` or `ID`, as in `X56734; SV 1; linear; 1859 BP.`
    fn new(words: &str, line: usize) -> Self {
        let words = Vec::from_iter(words.split_whitespace().map(|word| word.trim_end_matches([';', '.'])));
        let name = match words[..] {
            [name, "SV", version, ..] => format!("{name}.{version}"),
            _ => words.first().copied().unwrap_or_default().to_owned(),
        };
        let is_unit = |word: &str| word.eq_ignore_ascii_case("bp") || word.eq_ignore_ascii_case("aa");
        let length = words.windows(2).skip(1).find(|pair| is_unit(pair[1])).and_then(|pair| pair[0].parse().ok());
        Self { line, name, length, ..Self::default() }
    }

    fn add(&mut self, key: &str, words: &str) {
        self.is_in_description = matches!(key, "DEFINITION" | "DE") || self.is_in_description && key.is_empty();
        if self.is_in_description {
            self.description.extend([" ", words]);
        } else if let ("VERSION" | "SV", Some(version)) = (key, words.split_whitespace().find(|word| word.len() > 1)) {
            version.clone_into(&mut self.name);
        }
    }
}

pub fn read(mut lines: Lines<'_>, format: Format, out: &mut Emitter<'_>) -> Result<()> {
    let (first_key, last_key) = if format == Format::GenBank { ("LOCUS", "ORIGIN") } else { ("ID", "SQ") };
    let (mut record, mut has_records, mut residues) = (None::<Annotation>, false, Residues::new(format));
    while lines.next_filled_line()? {
        let line = String::from_utf8_lossy(lines.piece()).into_owned();
        let (key, words) = line.split_once([' ', '\t']).map_or((&*line, ""), |(key, words)| (key, words.trim()));
        match &mut record {
            None if key == first_key => (record, has_records) = (Some(Annotation::new(words, lines.number())), true),
            // The files of a release have a notice at the top.
            None if !has_records => {}
            None => return Err(lines.error(format_args!("a record of {format} starts with {first_key}"))),
            Some(_) if key == first_key => break,
            Some(annotation) if key == "//" => {
                let error =
                    lines.error_at(annotation.line, format_args!("the record {} has no sequence", annotation.name));
                out.invalid_record(error)?;
                record = None;
            }
            Some(annotation) if key == last_key => {
                let description = if out.options.keeps_descriptions { &*annotation.description } else { "" };
                let name = annotation.name.clone() + description;
                out.begin_document(Some(&*name).filter(|name| !name.is_empty()))?;
                let Some(len) = sequence(&mut lines, &mut residues, out)? else { break };
                if let Some(stated) = annotation.length.filter(|&stated| stated != len && !out.options.skips_invalid) {
                    let cause = format_args!(
                        "the record {} has {len} residues, and says that it has {stated}",
                        annotation.name
                    );
                    return Err(lines.error_at(annotation.line, cause).remedy("<skip_invalid=true> takes it as it is"));
                }
                record = None;
            }
            Some(annotation) => annotation.add(key, words),
        }
    }
    match record {
        Some(record) => {
            Err(lines.error_at(record.line, format_args!("the record {} is cut short: no // ends it", record.name)))
        }
        None if has_records || lines.number() == 0 => Ok(()),
        None => Err(lines.error_at(1, format_args!("a record of {format} starts with {first_key}"))),
    }
}

/// Hands on the residues up to `//`, and returns their number if that line comes.
fn sequence(lines: &mut Lines<'_>, residues: &mut Residues, out: &mut Emitter<'_>) -> Result<Option<usize>> {
    let (mut len, mut letters) = (0, Vec::new());
    residues.begin_record();
    while lines.next_filled_line()? && !lines.piece().starts_with(b"LOCUS ") && !lines.piece().starts_with(b"ID   ") {
        if lines.piece().starts_with(b"//") {
            return Ok(Some(len));
        }
        loop {
            letters.clear();
            letters.extend(lines.piece().iter().filter(|byte| !byte.is_ascii_digit() && !byte.is_ascii_whitespace()));
            residues.append(&letters, lines, out)?;
            len += letters.len();
            if !lines.next_piece()? {
                break;
            }
        }
    }
    Ok(None)
}
