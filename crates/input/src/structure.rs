//! Tells the text formats that have a structure, but also lie in trees of source code: there they are documents as they are.

use crate::detect;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::lines;
use crate::options::Options;
use crate::rows::Header;
use crate::{sam, table};

const GENOME: &str = "give the FASTA file that it annotates";
const ALIGNMENT: &str = "convert it with `seqret -osformat fasta`, and pass <drop_gaps=true>";

/// The start, the extensions, the name and the remedy of each format that is not read.
const REFUSED: &[(&str, &[&str], &str, &str)] = &[
    (
        "##gff-version",
        &["gff", "gff3", "gtf"],
        "GFF or GTF",
        "give the FASTA file that it annotates, or that of `gffread -w`",
    ),
    ("##fileformat=VCF", &["vcf"], "a VCF file", "give the FASTA file that `bcftools consensus` makes of it"),
    ("track name=", &["bed", "bedgraph", "wig"], "a BED or wiggle track", GENOME),
    ("H\tVN:Z:", &["gfa"], "a GFA graph", "convert it with `gfatools gfa2fa`"),
    ("", &["paf"], "a PAF file", "give the FASTA files that were aligned"),
    ("##maf", &["maf"], "a MAF alignment", "convert it with `msa_view --out-format FASTA`"),
    ("# STOCKHOLM", &["sto"], "a Stockholm alignment", ALIGNMENT),
    ("CLUSTAL ", &[], "a Clustal alignment", ALIGNMENT),
    ("#NEXUS", &[], "a NEXUS file", ALIGNMENT),
    ("", &["phy", "phylip"], "a PHYLIP alignment", ALIGNMENT),
    ("%PDF-1.", &[], "a PDF file", "take its text with `pdftotext`"),
    ("<mediawiki", &[], "a MediaWiki dump", "take its text with `wikiextractor`"),
];

fn refusal(error: Error) -> Option<Result<Format>> {
    Some(Err(error.remedy("to index its bytes all the same, pass <format=raw>")))
}

/// The format of a file that starts with `head`, or why it is not read. Unless `is_plain`, the file has passed for FASTA,
/// FASTQ or JSON Lines, and only a clear mark says otherwise.
pub fn of(head: &str, extension: &str, is_plain: bool, options: &Options) -> Option<Result<Format>> {
    let text = head.trim_start_matches('\u{feff}').trim_start();
    if let Some(format) = by_mark(text, extension) {
        return Some(Ok(format));
    }
    let is_it = |start: &str, extensions: &[&str]| {
        !start.is_empty() && text.starts_with(start) || is_plain && extensions.contains(&extension)
    };
    if let Some((.., what, remedy)) = REFUSED.iter().find(|(start, extensions, ..)| is_it(start, extensions)) {
        return refusal(Error::unsupported(format_args!("it is {what}")).remedy(remedy));
    } else if !is_plain {
        return None;
    } else if let Some(format) = table_format(head, extension, options) {
        return Some(Ok(format));
    }
    let (format, line) = detect::sequences_beneath_a_note(head)?;
    let error = Error::invalid(format_args!("this is no part of {format}, which starts on line {line}")).at_line(1);
    refusal(error.remedy("remove the lines above that, or start them with #"))
}

fn by_mark(text: &str, extension: &str) -> Option<Format> {
    let mut lines = lines::numbered(text).map(|(line, _)| line).filter(|line| !line.trim().is_empty());
    let first = lines.next()?;
    let mut has_line = |starts: &[&str]| lines.any(|line| starts.iter().any(|start| line.starts_with(start)));
    let dense = String::from_iter(text.chars().filter(|character| !character.is_whitespace()).take(3));
    let is_sam_header =
        ["@HD\tVN:", "@HD\tSO:", "@SQ\t", "@RG\t", "@PG\t", "@CO\t"].iter().any(|it| first.starts_with(it));
    Some(
        if first.starts_with("LOCUS ") && has_line(&["DEFINITION", "ACCESSION", "FEATURES", "ORIGIN"])
            || first.contains(".SEQ ") && first.ends_with("Genetic Sequence Data Bank")
        {
            Format::GenBank
        } else if first.starts_with("ID   ") && has_line(&["XX", "AC   ", "DE   ", "SQ"]) {
            Format::Embl
        } else if is_sam_header || sam::alignment(first.as_bytes()).is_some() {
            Format::Sam
        } else if first.starts_with("WARC/") && has_line(&["WARC-"]) {
            Format::Wet
        } else if dense == "[{\""
            || extension == "json" && text.starts_with('[')
            || dense.starts_with("{\"")
                && (first.trim() == "{" || extension == "json" && !first.trim_end().ends_with('}') && has_line(&[""]))
        {
            Format::Json
        } else {
            return None;
        },
    )
}

/// A table shows by its extension, by the column of the text, or, without any extension, by rows of one width.
fn table_format(head: &str, extension: &str, options: &Options) -> Option<Format> {
    let has_even_rows = |header: &Header, least: usize| {
        let rows = lines::numbered(head).skip(header.line).map(|(row, _)| row).filter(|row| !row.is_empty()).take(8);
        // A quote may hide delimiters and line breaks, so the rows before the first must speak for all.
        let plain = Vec::from_iter(rows.clone().take_while(|row| !row.contains('"')));
        let is_title =
            |name: &String| name.len() < 40 && name.split(' ').count() <= 3 && !name.contains(['(', '=', '{']);
        header.titles == 0
            && header.names.len() > 1
            && header.names.iter().all(is_title)
            && rows.count() >= least
            && plain
                .iter()
                .take(plain.len().saturating_sub(1).max(least))
                .all(|row| row.split(char::from(header.delimiter)).count() == header.names.len())
    };
    let header = match extension {
        "csv" | "psv" => return Some(Format::Csv),
        "tsv" | "tab" => return Some(Format::Tsv),
        _ if !options.text_fields.is_empty() => table::header(head, Format::Csv, options),
        "" | "txt" | "dat" => table::header(head, Format::Csv, options).filter(|header| has_even_rows(header, 1)),
        _ => None,
    };
    let is_word = |name: &String| {
        name.starts_with(char::is_alphabetic) && name.chars().all(|it| it.is_alphanumeric() || it == '_')
    };
    let header = header.or_else(|| {
        // Prose has a space after a comma.
        let is_tight = extension.is_empty() && !lines::numbered(head).next()?.0.contains(' ');
        Header::find(head, Format::Csv, |it| {
            is_tight && it.line == 1 && it.names.iter().all(is_word) && has_even_rows(it, 2)
        })
    })?;
    Some(if header.delimiter == b'\t' { Format::Tsv } else { Format::Csv })
}
