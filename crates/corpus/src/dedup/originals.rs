//! The files that an index was built from, of which a deduplication writes copies.

use super::cleaner::Cleaner;
use super::json::{self, Reading};
use super::naming::{Promise, format_extension, is_gzip, refusal, unpacked_name};
use super::options::Dedup;
use super::output::{Output, relative_path};
use super::plain;
use crate::saved::preparation::Preparation;
use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use wee_cst::Symbol;
use wee_input::{Error, Format, Input, Reader, Result};

#[derive(Debug)]
pub(super) struct Originals {
    reader: Reader,
    reading: Reading,
    /// Each with the place of its copy in the output. That is empty if the copy is the output.
    pub files: Vec<(Input, PathBuf)>,
    /// How each is rewritten: as JSON Lines, Parquet, lines or raw.
    formats: Vec<Format>,
    /// Whether they were given as a folder, or as more than one file.
    pub are_several: bool,
}

impl Originals {
    /// Lists those of `dedup`, if it has any, and looks at the start of each.
    pub fn of(dedup: &Dedup, index: &Preparation) -> Result<Option<Self>> {
        let Some((reader, paths)) = &dedup.originals else { return Ok(None) };
        let reader = dedup.repeats.resources.controls.scratch_dir.iter().fold(reader.clone(), Reader::scratch_dir);
        let is_plain = index.is_normalized() && matches!(index.format(), Format::Lines | Format::Raw);
        let reader = if is_plain { reader.format(index.format()) } else { reader };
        let (holds_tokens, is_tokenized) = (index.format().is_tokens(), dedup.tokenizer.is_some());
        let reading = Reading { holds_tokens, is_tokenized, keeps_whole: dedup.left_out.is_some() };
        Self::new(&reader, paths, index, reading).map(Some)
    }

    fn new(reader: &Reader, paths: &[PathBuf], index: &Preparation, reading: Reading) -> Result<Self> {
        let (mut inputs, has_folder) = (reader.inputs(paths)?, paths.iter().any(|path| path.is_dir()));
        if has_folder && inputs.iter().all(|input| input.size().is_some()) {
            inputs = reader.open(&inputs)?.data_inputs().cloned().collect();
        }
        let are_several = has_folder || inputs.len() > 1;
        let mut copies = Vec::from_iter(inputs.iter().map(|input| relative_path(input.name())));
        let first = copies.first().ok_or_else(|| Error::options("there is no original"))?;
        let is_common = |folder: &&Path| {
            let is_named =
                |path: &PathBuf| !path.is_dir() || relative_path(&path.to_string_lossy()).starts_with(folder);
            copies.iter().all(|copy| copy.starts_with(folder)) && paths.iter().all(is_named)
        };
        let depth = first.ancestors().skip(are_several.into()).find(is_common).map_or(0, |it| it.iter().count());
        copies.iter_mut().for_each(|copy| *copy = unpacked_name(copy.iter().skip(depth).collect()));

        let mut taken = HashSet::new();
        if let Some(copy) = copies.iter().find(|&copy| !taken.insert(copy)) {
            return Err(Error::options(format_args!("the copies of two originals would both be {}", copy.display())));
        }
        let format = |input| format_of(reader, input, index, reading).map_err(|error| error.in_file(input));
        let formats = inputs.iter().map(format).collect::<Result<_>>()?;
        Ok(Self {
            reader: reader.clone(),
            reading,
            files: inputs.into_iter().zip(copies).collect(),
            formats,
            are_several,
        })
    }

    /// Refuses a name that promises something else than the copies.
    pub fn check_name(&self, path: &Path, promise: Promise) -> Result<()> {
        let is_parquet = self.formats.iter().all(|&format| format == Format::Parquet);
        if self.are_several {
            // Spark and pandas take a folder for one Parquet table.
            let is_kept = promise == Promise::Nothing || promise == Promise::Parquet && is_parquet;
            let refused = || refusal("the copies make a folder, and this is the name of a file");
            return is_kept.then_some(()).ok_or_else(|| refused().remedy("end it in a slash, or leave out its ending"));
        }
        let (format, original) = (self.formats[0], Path::new(self.files[0].0.name()));
        let is_kept = match promise {
            _ if is_parquet && is_gzip(path) => false,
            Promise::Nothing => true,
            Promise::Parquet => is_parquet,
            Promise::JsonLines if format == Format::Jsonl => true,
            Promise::Text => !is_parquet,
            _ => format_extension(path) == format_extension(original),
        };
        let refused =
            || refusal(format_args!("the copy of {} is {format}, and this name says otherwise", original.display()));
        is_kept.then_some(()).ok_or_else(|| refused().remedy("give it the ending of the original"))
    }

    pub fn rewrite<S: Symbol>(&self, cleaner: &mut Cleaner<'_, S>, output: &Output) -> Result<()> {
        for ((input, copy), &format) in self.files.iter().zip(&self.formats) {
            output.write(copy, &mut |out| match format {
                #[cfg(feature = "parquet")]
                Format::Parquet => super::parquet::rewrite(
                    &self.reader,
                    input,
                    &mut |value, place| cleaner.next_record(value, place),
                    out,
                ),
                Format::Lines | Format::Raw => plain::rewrite(&self.reader, input, format, cleaner, out),
                _ => json::rewrite(&self.reader, input, self.reading, cleaner, out),
            })?;
        }
        cleaner.check_exhausted()
    }
}

fn format_of(reader: &Reader, input: &Input, index: &Preparation, reading: Reading) -> Result<Format> {
    let is_tokenized = reading.is_tokenized;
    let is_plain =
        |format: &Format| (is_tokenized || index.is_normalized()) && matches!(format, Format::Lines | Format::Raw);
    let declared = reader.options.format.filter(is_plain);
    // A pipe cannot be looked into, and Parquet cannot be read from one.
    let Some(path) = input.path().filter(|_| input.size().is_some()) else {
        return Ok(declared.unwrap_or(Format::Jsonl));
    };
    let mut magic = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut magic)?;
    let unwritten = |what: &dyn std::fmt::Display| {
        Error::unsupported(format_args!("{what} is not rewritten")).remedy("convert it to Parquet or JSON Lines")
    };
    // Whatever is wrong with its start, the rewriting says so with the place.
    let found = reader.clone().on_warning(|_| {}).open(std::slice::from_ref(input)).map(|corpus| corpus.format()).ok();
    if index.tokenizer.is_some() && !is_tokenized && found.is_some_and(|found| !found.is_tokens()) {
        return Err(Error::options("it holds text, and only the index's tokenizer can tell where its tokens lie")
            .remedy("use `Index.dedup` in Python, or give the reader the tokenizer in Rust"));
    } else if magic == b"PAR1" {
        let missing = || Error::unsupported("it is Parquet: turn on the cargo feature `parquet`");
        return cfg!(feature = "parquet").then_some(Format::Parquet).ok_or_else(missing);
    }
    let mut lines = reader.lines(input)?;
    let head = lines.head()?;
    let first = head.trim_ascii_start().first().copied();
    match found {
        _ if head.get(257..262) == Some(b"ustar") && head[..257].contains(&0) => Err(unwritten(&"a tar archive")),
        _ if matches!(&magic[..], b"ARRO" | b"\xff\xff\xff\xff") => Err(unwritten(&"Arrow")),
        Some(format) if is_plain(&format) && (declared.is_some() || first.is_some()) => Ok(format),
        Some(Format::Parquet) => Err(unwritten(&"Parquet within a compressed file")),
        Some(format @ (Format::Json | Format::Csv | Format::Tsv | Format::Wet | Format::Arrow)) => {
            Err(unwritten(&format_args!("the format {format}")))
        }
        _ if reader.options.skips_invalid => Ok(Format::Jsonl),
        _ if first.is_some_and(|first| first != b'{') => Err(unwritten(&"a file that is no JSON Lines")),
        _ => json::check_first(reader, lines, reading).map(|()| Format::Jsonl),
    }
}
