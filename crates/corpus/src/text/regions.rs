//! Places that people name: documents, regions such as `chr1:100-200`, and the lines of a BED file.

use crate::index::{Index, Span};
use std::borrow::Cow;
use std::collections::HashMap;
use wee_cst::Symbol;
use wee_input::{Error, Input, Reader, Result, Warning, WarningKind};

/// The documents that have some names.
struct Directory<'a> {
    /// For each name, the first two documents that have it as it is, as a column shows it, and as their first word.
    found: HashMap<&'a str, [Vec<usize>; 3]>,
    first_name: String,
}

/// `name` as the columns of a table show it.
fn escaped(name: &str) -> Option<String> {
    let is_plain = !name.contains(['\\', '\t', '\n', '\r']);
    (!is_plain).then(|| name.replace('\\', "\\\\").replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r"))
}

impl<'a> Directory<'a> {
    fn new(
        wanted: Vec<&'a str>,
        names: &mut dyn Iterator<Item = (usize, Cow<'_, str>)>,
        has_descriptions: bool,
    ) -> Self {
        let mut found: HashMap<_, [Vec<usize>; 3]> =
            wanted.into_iter().map(|name| (name, Default::default())).collect();
        let mut first_name = None;
        for (document, name) in names {
            let word = name.split_once([' ', '\t']).map(|(word, _)| word).filter(|_| has_descriptions);
            for (way, spelling) in [Some(&*name), escaped(&name).as_deref(), word].into_iter().enumerate() {
                if let Some(ways) =
                    spelling.and_then(|spelling| found.get_mut(spelling)).filter(|ways| ways[way].len() < 2)
                {
                    ways[way].push(document);
                }
            }
            first_name.get_or_insert_with(|| name.into_owned());
        }
        Self { found, first_name: first_name.unwrap_or_default() }
    }

    fn documents(&self, name: &str) -> &[usize] {
        self.found[name].iter().find(|documents| !documents.is_empty()).map_or(&[], Vec::as_slice)
    }

    fn document(&self, name: &str) -> Result<usize> {
        match *self.documents(name) {
            [document] => Ok(document),
            [] => {
                Err(Error::options(format_args!("no document is named {name:?}: the first is {:?}", self.first_name)))
            }
            [first, second, ..] => {
                let cause = format_args!("documents {} and {} are both named {name:?}", first + 1, second + 1);
                Err(Error::options(cause).remedy("pick one by its number"))
            }
        }
    }
}

/// The name, the first position and the last of a region, from 1.
fn split_region(region: &str) -> Option<(&str, usize, Option<usize>)> {
    let (name, range) = region.rsplit_once(':').filter(|(_, range)| !range.is_empty())?;
    let (first, last) = range.split_once('-').unwrap_or((range, ""));
    let number = |digits: &str| (!digits.is_empty()).then(|| digits.replace(',', "").parse()).transpose().ok();
    let name = name.strip_prefix('{').and_then(|name| name.strip_suffix('}')).unwrap_or(name);
    Some((name, number(first)?.unwrap_or(1), number(last)?))
}

/// The name, the start, the end and the number of each line of a BED file.
fn bed_lines(reader: &Reader, input: &Input) -> Result<Vec<(String, usize, usize, usize)>> {
    let (mut lines, mut line, mut rows) = (reader.lines(input)?, Vec::new(), Vec::new());
    while lines.next_filled_line()? {
        lines.take_line(&mut line, |_| Ok(()))?;
        let line = lines.utf8(&line)?;
        let fields: Vec<_> =
            if line.contains('\t') { line.split('\t').collect() } else { line.split_whitespace().collect() };
        let number = |column: usize| fields.get(column)?.trim().parse::<usize>().ok();
        match (number(1), number(2)) {
            _ if line.starts_with('#') => {}
            (Some(start), Some(end)) => rows.push((fields[0].to_owned(), start, end, lines.number())),
            _ if line.starts_with("track") || line.starts_with("browser") => {}
            _ => return Err(lines.error("a line of BED is a name, a start and an end, with tabs between them")),
        }
    }
    Ok(rows)
}

impl<S: Symbol> Index<S> {
    /// The span of each region, which is the name of a document, or a part of one as samtools writes it: `chr1:100-200`
    /// counts from 1 and includes both ends. Either end may be left out, and numbers may have commas. What is a name as a
    /// whole is taken for that; `{a:1}:2-3` leaves no doubt. A sequence with a description goes by its first word too.
    ///
    /// A region that ends past its document is cut there, and `on_warning` hears of it. One pass over all names, and
    /// space linear in `regions`.
    ///
    /// ```
    /// use wee_cst::{Collection, SuffixTree};
    ///
    /// let index = wee_corpus::Index::new(SuffixTree::new(Collection::from_iter([("chr1", "GATTACA")]))?)?;
    /// let spans = index.find_regions(&["chr1:2-4"], |warning| eprintln!("{warning}"))?;
    /// assert_eq!(index.extract(spans[0]), b"ATT");
    /// # Ok::<(), wee_corpus::Error>(())
    /// ```
    ///
    /// # Errors
    /// `InvalidOptions` if no document has a name, or several have; or if a region starts outside its document.
    pub fn find_regions(&self, regions: &[impl AsRef<str>], mut on_warning: impl FnMut(&Warning)) -> Result<Vec<Span>> {
        let regions = regions.iter().map(AsRef::as_ref);
        let names = regions.clone().filter_map(split_region).map(|(name, ..)| name);
        let directory = self.directory(regions.clone().chain(names).collect());
        let find = |region: &str| {
            let part = split_region(region).filter(|_| directory.documents(region).is_empty());
            let document = directory.document(part.map_or(region, |(name, ..)| name))?;
            let len = self.document_len(document);
            let Some((name, first, last)) = part else { return Ok(Span { document, start: 0, end: len }) };
            let end = last.unwrap_or(len);
            if first == 0 || first > end.min(len) {
                let cause =
                    format_args!("the region {region:?} is empty, or not within the positions 1 to {len} of {name:?}");
                return Err(Error::options(cause));
            } else if end > len {
                let message =
                    format_args!("the region {region:?} is cut at the end of {name:?}, whose length is {len}");
                on_warning(&Warning::new(WarningKind::RegionShortened, 1, message));
            }
            Ok(Span { document, start: first - 1, end: end.min(len) })
        };
        regions.map(find).collect()
    }

    /// The span of each line of a BED file: a name, a start from 0, and an end that is not included. Other columns,
    /// the strand too, are ignored. One pass over all names, and time and space linear in the file.
    ///
    /// # Errors
    /// If the file cannot be read, or a line is no span of exactly one document.
    pub fn read_bed(&self, reader: &Reader, input: &Input) -> Result<Vec<Span>> {
        let rows = bed_lines(reader, input)?;
        let directory = self.directory(rows.iter().map(|(name, ..)| &**name).collect());
        let span = |name: &str, start, end| {
            let document = directory.document(name)?;
            let len = self.document_len(document);
            let outside =
                || Error::invalid(format_args!("{start} to {end} is no range of {name:?}, whose length is {len}"));
            (start <= end && end <= len).then_some(Span { document, start, end }).ok_or_else(outside)
        };
        let placed = |error: Error, line| error.in_file(input).at_line(line);
        rows.iter().map(|(name, start, end, line)| span(name, *start, *end).map_err(|it| placed(it, *line))).collect()
    }

    fn directory<'a>(&self, wanted: Vec<&'a str>) -> Directory<'a> {
        let mut names = self.documents().map(|document| (document, self.document_name(document)));
        Directory::new(wanted, &mut names, self.preparation().format.is_sequence())
    }
}
