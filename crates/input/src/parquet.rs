//! Parquet: one column holds the text or the tokens. Only it and the names are read, a page at a time.

use crate::columns::{self, Cell, Role};
use crate::emitter::Emitter;
use crate::error::Result;
use crate::format::Format;
use crate::options::MESSAGE_FIELDS;
use crate::stream::Stretch;
use crate::tokens;
use crate::walk::Source;
use bytes::Bytes;
use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor};
use std::io::BufReader;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How many times its stored size the parsed footer may take.
const FOOTER_GROWTH: usize = 8;
/// A column chunk up to this size counts as one page, which saves reading its page headers twice.
const SMALL_CHUNK: i64 = 1 << 18;

pub fn decode<T>(decoder: impl FnOnce() -> Result<T, ParquetError>) -> Result<T> {
    columns::decode("Parquet", decoder)
}

pub fn read(mut source: Source<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let options = out.options;
    let file = source.random_access(options)?;
    let end = file.to_vec(file.len().saturating_sub(8), 8)?;
    let Some(&[a, b, c, d]) = end.strip_suffix(b"PAR1") else {
        return Err(columns::damaged("Parquet", "the footer is missing"));
    };
    let footer_bytes = FOOTER_GROWTH * u64::from(u32::from_le_bytes([a, b, c, d])).min(file.len()) as usize;
    out.make_room("its Parquet footer", footer_bytes)?;
    let metadata = decode(|| ParquetMetaDataReader::new().parse_and_finish(&Chunks::new(&file)))?;
    let schema = metadata.file_metadata().schema_descr();
    let fields =
        options.text_fields_among(|field| schema.root_schema().get_fields().iter().any(|it| it.name() == field));
    let texts = fields.iter().map(|field| Column::find(schema, field, Role::Text)).collect::<Result<Vec<_>>>()?;
    let name = options.name_field.as_ref().map(|field| Column::find(schema, field, Role::Name)).transpose()?;
    source.info.is_compressed = true;
    match columns::common_format(texts.iter().map(Column::format))? {
        Some(format) => out.begin_file(&source.info, format)?,
        None => out.fallback = Some(Format::Parquet),
    }

    let mut row = 0;
    for group in metadata.row_groups().iter().filter(|group| group.num_rows() > 0) {
        let mut held_bytes = footer_bytes;
        for column in name.iter().chain(&texts) {
            held_bytes = held_bytes.saturating_add(decode(|| page_bytes(&file, group.column(column.number)))?);
        }
        out.make_room("a Parquet page", held_bytes)?;
        let mut texts: Vec<_> = decode(|| texts.iter().map(|text| Cells::new(&file, group, text)).collect())?;
        let mut names = name.as_ref().map(|name| decode(|| Cells::new(&file, group, name))).transpose()?;
        for _ in 0..group.num_rows() {
            row += 1;
            let cells: Vec<_> = decode(|| texts.iter_mut().map(Cells::next).collect())?;
            let name = decode(|| names.as_mut().map(Cells::next).transpose())?;
            columns::emit_row(&cells, &fields, name, row, &source.info.name, out)?;
        }
    }
    Ok(())
}

/// A leaf of the schema.
pub struct Column {
    pub number: usize,
    leaf: ColumnDescPtr,
}

impl Column {
    pub fn find(schema: &SchemaDescriptor, field: &str, role: Role) -> Result<Self> {
        // How many levels of the leaf's path are left after those that `field` names.
        let levels_beneath = |leaf: &ColumnDescPtr| {
            let parts = leaf.path().parts();
            (1..=parts.len()).find(|&named| parts[..named].join(".") == field).map(|named| parts.len() - named)
        };
        let leaves = schema.columns().iter().enumerate();
        let mut found = Vec::from_iter(leaves.filter_map(|(number, leaf)| Some((number, leaf, levels_beneath(leaf)?))));
        // A column whose own name has dots comes before a field inside a struct.
        if found.iter().any(|(_, leaf, _)| leaf.path().parts()[0] == field) {
            found.retain(|(_, leaf, _)| leaf.path().parts()[0] == field);
        }
        let is_message = |leaf: &ColumnDescPtr, key: &str| leaf.max_rep_level() == 1 && leaf.name() == key;
        let key = MESSAGE_FIELDS.into_iter().find(|key| found.iter().any(|(_, leaf, _)| is_message(leaf, key)));
        if let Some(key) = key.filter(|_| role == Role::Text) {
            found.retain(|(_, leaf, _)| is_message(leaf, key));
        }
        let (number, leaf, levels) = match found[..] {
            [] => return Err(role.no_column(field, schema.root_schema().get_fields().iter().map(|it| it.name()))),
            [only] => only,
            _ => return Err(role.wrong_type(field, "structs")),
        };
        let column = Self { number, leaf: leaf.clone() };
        let is_string = leaf.physical_type() == Type::BYTE_ARRAY && leaf.converted_type() != ConvertedType::DECIMAL;
        // A list adds up to two levels: a repeated group, and the element.
        let is_fit = match (leaf.max_rep_level(), levels) {
            (0, 0) => is_string || column.is_null() || role == Role::Name && column.is_integer(),
            (1, ..=3) if is_string && (levels < 3 || key.is_some()) => role == Role::Text,
            (1, ..=2) => role == Role::Text && column.is_integer(),
            (0, _) => return Err(role.wrong_type(field, "structs")),
            _ => return Err(role.wrong_type(field, "nested lists or structs")),
        };
        let item = match leaf.logical_type_ref() {
            _ if is_string => "strings".to_owned(),
            Some(logical) => format!("{logical:?}"),
            None => leaf.physical_type().to_string(),
        };
        let found = if leaf.max_rep_level() > 0 { format!("lists of {item}") } else { item };
        if is_fit { Ok(column) } else { Err(role.wrong_type(field, found)) }
    }

    /// Whether it has the type of a column that holds nothing but nulls.
    fn is_null(&self) -> bool {
        matches!(self.leaf.logical_type_ref(), Some(LogicalType::Unknown))
            && self.leaf.physical_type() == Type::INT32
            && self.leaf.max_def_level() > 0
    }

    /// Whether a row has a list of strings in it, as a chat has.
    pub fn is_joined(&self) -> bool {
        self.leaf.max_rep_level() > 0 && self.leaf.physical_type() == Type::BYTE_ARRAY
    }

    /// Dates, times and decimals are stored as integers too.
    fn is_integer(&self) -> bool {
        use ConvertedType::*;
        matches!(self.leaf.physical_type(), Type::INT32 | Type::INT64)
            && matches!(self.leaf.logical_type_ref(), None | Some(LogicalType::Integer { .. }))
            && (self.is_unsigned() || matches!(self.leaf.converted_type(), NONE | INT_8 | INT_16 | INT_32 | INT_64))
    }

    fn is_unsigned(&self) -> bool {
        use ConvertedType::*;
        matches!(self.leaf.converted_type(), UINT_8 | UINT_16 | UINT_32 | UINT_64)
    }

    fn format(&self) -> Option<Format> {
        use ConvertedType::*;
        Some(match self.leaf.converted_type() {
            _ if self.is_null() => return None,
            _ if self.leaf.max_rep_level() == 0 || self.is_joined() => Format::Parquet,
            INT_8 | INT_16 | UINT_8 | UINT_16 => Format::U16,
            _ => Format::U32,
        })
    }
}

/// The cells of a column in one row group.
pub struct Cells<'a> {
    column: &'a Column,
    reader: ColumnReader,
    /// For each value, null or empty list of a row, how many levels of its path are present.
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    strings: Vec<ByteArray>,
    narrow: Vec<i32>,
    wide: Vec<i64>,
    tokens: Vec<u32>,
}

impl<'a> Cells<'a> {
    pub fn new(file: &Stretch, group: &RowGroupMetaData, column: &'a Column) -> Result<Self, ParquetError> {
        let (file, chunk) = (Arc::new(Chunks::new(file)), group.column(column.number));
        let pages = SerializedPageReader::new(file, chunk, group.num_rows() as usize, None)?;
        let reader = get_column_reader(column.leaf.clone(), Box::new(pages));
        let (definitions, repetitions, strings, narrow, wide, tokens) = Default::default();
        Ok(Self { column, reader, definitions, repetitions, strings, narrow, wide, tokens })
    }

    /// Reads one row only, since a string keeps its whole page in memory.
    #[allow(clippy::should_implement_trait, reason = "a cell borrows from it")]
    pub fn next(&mut self) -> Result<Cell<'_>, ParquetError> {
        let Self { column, reader, definitions, repetitions, strings, narrow, wide, tokens } = self;
        definitions.clear();
        repetitions.clear();
        strings.clear();
        narrow.clear();
        wide.clear();
        let levels = (Some(&mut *definitions), Some(&mut *repetitions));
        let (rows, values, slots) = match reader {
            ColumnReader::ByteArrayColumnReader(reader) => reader.read_records(1, levels.0, levels.1, strings)?,
            ColumnReader::Int32ColumnReader(reader) => reader.read_records(1, levels.0, levels.1, narrow)?,
            ColumnReader::Int64ColumnReader(reader) => reader.read_records(1, levels.0, levels.1, wide)?,
            _ => unreachable!("a column holds strings or integers"),
        };
        if rows == 0 {
            return Err(ParquetError::EOF("a column has too few rows".to_owned()));
        }
        let is_unsigned = column.is_unsigned();
        let narrow = narrow.iter().map(|&it| if is_unsigned { i128::from(it as u32) } else { it.into() });
        let mut integers =
            narrow.chain(wide.iter().map(|&it| if is_unsigned { i128::from(it as u64) } else { it.into() }));
        if column.is_null() {
            return Ok(Cell::NULL);
        } else if column.leaf.max_rep_level() == 0 {
            let string = strings.first().map(|string| Cell::Text(string.data()));
            return Ok(string.or_else(|| integers.next().map(Cell::Integer)).unwrap_or(Cell::NULL));
        }
        let element_level = column.leaf.repeated_ancestor_def_level();
        Ok(match definitions[..] {
            [level] if level < element_level - 1 => Cell::NULL,
            _ if column.is_joined() => Cell::Joined(Vec::from_iter(strings.iter().map(ByteArray::data)).join(&b'\n')),
            [level] if level == element_level - 1 => Cell::Tokens(&[]),
            _ if values < slots => Cell::NULL_TOKEN,
            _ => Cell::tokens(tokens::convert(integers, tokens), tokens),
        })
    }
}

/// The most bytes that reading a column chunk holds: its dictionary, a page, and the next page packed and unpacked.
fn page_bytes(file: &Stretch, chunk: &ColumnChunkMetaData) -> Result<usize, ParquetError> {
    const DICTIONARY_PAGE: u64 = 2;
    if (0..=SMALL_CHUNK).contains(&chunk.uncompressed_size()) {
        return Ok(2 * chunk.uncompressed_size() as usize);
    }
    // The page reader does not tell the sizes of pages, but it shows where it looks for their headers.
    let chunks = Arc::new(Chunks::new(file));
    let mut pages = SerializedPageReader::new(chunks.clone(), chunk, 0, None)?;
    while pages.peek_next_page()?.is_some() {
        pages.skip_next_page()?;
    }
    let (mut dictionary, mut last, mut peak) = (0, 0, 0);
    for &offset in chunks.headers().iter() {
        let header = file.to_vec(offset, (file.len() - offset).min(18) as usize)?;
        let Some([kind, unpacked, packed]) = leading_integers(&header) else {
            return Ok(chunk.uncompressed_size().saturating_mul(2) as usize);
        };
        peak = peak.max(dictionary + last + unpacked + packed);
        *(if kind == DICTIONARY_PAGE { &mut dictionary } else { &mut last }) = unpacked;
    }
    Ok(peak as usize)
}

/// The first three fields of a page header. Thrift's compact protocol writes each as the byte 0x15 and a zigzag varint.
fn leading_integers(mut header: &[u8]) -> Option<[u64; 3]> {
    let mut next = || {
        let field = header.strip_prefix(&[0x15])?;
        let varint;
        (varint, header) = field.split_at(field.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1);
        Some(varint.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)) >> 1)
    };
    Some([next()?, next()?, next()?])
}

/// A file as the parquet crate reads it.
struct Chunks {
    file: Stretch,
    /// Where page headers were read, in order.
    headers: Mutex<Vec<u64>>,
}

impl Chunks {
    fn new(file: &Stretch) -> Self {
        Self { file: file.clone(), headers: Mutex::default() }
    }

    fn headers(&self) -> MutexGuard<'_, Vec<u64>> {
        self.headers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Length for Chunks {
    fn len(&self) -> u64 {
        self.file.len()
    }
}

impl ChunkReader for Chunks {
    type T = BufReader<Stretch>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let tail = self.file.tail(start)?;
        self.headers().push(start);
        Ok(BufReader::with_capacity(1 << 10, tail))
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes, ParquetError> {
        Ok(self.file.to_vec(start, len)?.into())
    }
}
