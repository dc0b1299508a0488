//! The header and the rows of CSV and its relatives.
//!
//! Quotes follow RFC 4180. One that breaks its rules is reported, where most parsers drop it or swallow the rows after
//! it. Between tabs such a quote is text, since many programs write those tables without any quoting.

use crate::error::{Error, Result};
use crate::format::Format;
use crate::lines::{self, Lines};
use std::collections::VecDeque;

/// How far down a header is looked for, in lines that are neither blank nor comments.
const MOST_TITLES: usize = 10;

/// Adds the cells of `line`. With `is_open`, it starts inside the quotes of the last. Returns whether it ends inside
/// quotes, or nothing if a closing quote does not end its cell.
fn split(mut line: &[u8], delimiter: u8, mut is_open: bool, cells: &mut Vec<Vec<u8>>) -> Option<bool> {
    loop {
        if !is_open {
            cells.push(Vec::new());
            is_open = line.starts_with(b"\"");
            line = &line[usize::from(is_open)..];
        }
        let stop = if is_open { b'"' } else { delimiter };
        let (cell, end) = (cells.last_mut()?, line.iter().position(|&byte| byte == stop));
        cell.extend_from_slice(&line[..end.unwrap_or(line.len())]);
        let Some(end) = end else { return Some(is_open) };
        line = &line[end + 1..];
        if is_open {
            match line.first() {
                None => return Some(false),
                Some(b'"') => cell.push(b'"'),
                Some(&byte) if byte == delimiter => is_open = false,
                Some(_) => return None,
            }
            line = &line[1..];
        }
    }
}

/// A line near the top of a table, in cells.
#[derive(Clone)]
pub struct Header {
    pub line: usize,
    pub delimiter: u8,
    pub names: Vec<String>,
    /// The lines above it that are neither blank nor comments.
    pub titles: usize,
}

impl Header {
    /// The lines of `head` that may be a header, for one delimiter. Above a header, titles have fewer cells.
    pub fn candidates(head: &str, delimiter: u8) -> impl Iterator<Item = Self> {
        let (mut titles, mut widest) = (0, 0);
        let candidates = lines::numbered(head).map_while(move |(text, line)| {
            let mut cells = Vec::new();
            split(text.as_bytes(), delimiter, false, &mut cells);
            let names = Vec::from_iter(cells.iter().map(|cell| String::from_utf8_lossy(cell).trim().to_owned()));
            let filled = names.iter().filter(|name| !name.is_empty()).count();
            let header = (filled > widest).then_some(Self { line, delimiter, names, titles });
            if filled > 0 && !text.starts_with('#') && !text.starts_with("sep=") {
                (titles, widest) = (titles + 1, widest.max(filled));
            }
            (titles <= MOST_TITLES).then_some(header)
        });
        candidates.flatten()
    }

    /// The first line that `is_wanted`, with the delimiter that gives it the most cells.
    pub fn find(head: &str, format: Format, is_wanted: impl Fn(&Self) -> bool) -> Option<Self> {
        let delimiters = if format == Format::Tsv { *b"\t,;|" } else { *b",\t;|" };
        let found = delimiters.into_iter().filter_map(|it| Self::candidates(head, it).find(&is_wanted));
        found.min_by_key(|header| (header.line, usize::MAX - header.names.len()))
    }

    /// The column of this name, or else of one that differs in case.
    pub fn column(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|it| it == name);
        exact.or_else(|| self.names.iter().position(|it| it.eq_ignore_ascii_case(name)))
    }
}

struct Line {
    number: usize,
    bytes: Vec<u8>,
    ending: &'static [u8],
}

/// The rows of a table, without empty ones.
pub struct Rows<'a> {
    pub lines: Lines<'a>,
    pub cells: Vec<Vec<u8>>,
    /// Where the row starts.
    pub line: usize,
    delimiter: u8,
    width: usize,
    /// Lines that were read in search of a closing quote, in vain.
    unread: VecDeque<Line>,
}

type MakeRoom<'a> = &'a mut dyn FnMut(usize) -> Result<()>;

impl<'a> Rows<'a> {
    /// Those from line `first` on, with the cells of `header`.
    pub fn new(mut lines: Lines<'a>, header: &Header, first: usize) -> Result<Self> {
        while lines.number() + 1 < first && lines.next_line()? {}
        let (delimiter, width) = (header.delimiter, header.names.len());
        Ok(Self { lines, cells: Vec::new(), line: 0, delimiter, width, unread: VecDeque::new() })
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.lines.error_at(self.line, cause)
    }

    /// Moves to the next row, if there is one, and gives what is wrong with it. `make_room` hears of a long one.
    pub fn next(&mut self, make_room: MakeRoom<'_>) -> Result<Option<Result<()>>> {
        let is_blank = |cell: &Vec<u8>| cell.trim_ascii().is_empty();
        loop {
            let Some(first) = self.next_line(0, make_room)? else { return Ok(None) };
            self.line = first.number;
            if !self.split_from(&first, make_room)? {
                if self.delimiter != b'\t' {
                    let error = self.error("a quote is not closed at the end of its cell");
                    return Ok(Some(Err(
                        error.remedy("double each quote within a cell, and put quotes around the cell")
                    )));
                }
                self.cells = first.bytes.split(|&byte| byte == b'\t').map(<[u8]>::to_vec).collect();
            }
            if self.cells.iter().all(is_blank) && !first.bytes.starts_with(b"\"") {
                continue;
            }
            let fits = self.cells.get(self.width..).is_some_and(|more| more.iter().all(is_blank));
            let misfit = || {
                let cause = format!("the table has {} columns, and this row has {}", self.width, self.cells.len());
                self.error(cause).remedy("put quotes around a cell that holds the delimiter or a line break")
            };
            return Ok(Some(if fits { Ok(()) } else { Err(misfit()) }));
        }
    }

    /// Reads the cells of the row that starts with `first`, and says whether its quotes are in order.
    fn split_from(&mut self, first: &Line, make_room: MakeRoom<'_>) -> Result<bool> {
        self.cells.clear();
        let mut is_open = split(&first.bytes, self.delimiter, false, &mut self.cells);
        let (mut more, mut held) = (Vec::<Line>::new(), first.bytes.len());
        while is_open == Some(true) {
            let Some(line) = self.next_line(held, make_room)? else { break };
            self.cells.last_mut().expect("a cell is open").extend_from_slice(more.last().unwrap_or(first).ending);
            is_open = split(&line.bytes, self.delimiter, true, &mut self.cells);
            held += line.bytes.len() + size_of::<Line>();
            more.push(line);
        }
        if is_open != Some(false) {
            more.into_iter().rev().for_each(|line| self.unread.push_front(line));
        }
        Ok(is_open == Some(false))
    }

    fn next_line(&mut self, held: usize, make_room: MakeRoom<'_>) -> Result<Option<Line>> {
        if !self.unread.is_empty() || !self.lines.next_line()? {
            return Ok(self.unread.pop_front());
        }
        let mut bytes = Vec::new();
        make_room(held)?;
        self.lines.take_line(&mut bytes, |len| make_room(held + len))?;
        Ok(Some(Line { number: self.lines.number(), bytes, ending: self.lines.ending() }))
    }
}
