//! Documents as a Parquet table of `document`, and `text` or `tokens`.

use super::unwritten;
use crate::dedup::cleaner::{Cleaner, Fate};
use parquet::basic::Compression;
use parquet::column::writer::ColumnCloseResult;
use parquet::data_type::{ByteArray, ByteArrayType, Int32Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::TypePtr;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use wee_cst::Symbol;
use wee_input::internal::decode;
use wee_input::{Error, Result};

/// A row lies in one page, whose size is an `i32` also if compressing makes it grow. A token takes four bytes.
pub const MOST_DOCUMENT_BYTES: usize = 1 << 30;
/// A row group ends with the document that takes it past this.
const GROUP_BYTES: usize = 32 << 20;

type Writer<'a> = SerializedFileWriter<&'a mut (dyn Write + Send)>;

fn writer(out: &mut (dyn Write + Send), schema: TypePtr) -> Result<Writer<'_>> {
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None);
    SerializedFileWriter::new(out, schema, properties.build().into()).map_err(unwritten)
}

#[derive(Default)]
struct Group {
    names: Vec<ByteArray>,
    texts: Vec<ByteArray>,
    tokens: Vec<i32>,
    /// For each token or empty list, whether it is a token, and whether it goes on with a row.
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    bytes: usize,
}

impl Group {
    fn push_tokens(&mut self, tokens: &mut dyn ExactSizeIterator<Item = u32>) {
        let len = tokens.len();
        self.tokens.extend(tokens.map(u32::cast_signed));
        self.definitions.extend(std::iter::repeat_n(i16::from(len > 0), len.max(1)));
        self.repetitions.extend((0..len.max(1)).map(|place| i16::from(place > 0)));
    }

    fn write_last(self, mut writer: Writer<'_>) -> Result<()> {
        self.write(&mut writer).and_then(|()| writer.close()).map(drop).map_err(unwritten)
    }

    fn write(self, writer: &mut Writer<'_>) -> Result<(), ParquetError> {
        if self.names.is_empty() {
            return Ok(());
        }
        let mut group = writer.next_row_group()?;
        for strings in [&self.names, &self.texts] {
            let mut column = group.next_column()?.expect("the schema has two columns");
            if strings.is_empty() {
                column.typed::<Int32Type>().write_batch(&self.tokens, Some(&self.definitions), Some(&self.repetitions))
            } else {
                column.typed::<ByteArrayType>().write_batch(strings, None, None)
            }?;
            column.close()?;
        }
        group.close().map(drop)
    }
}

/// Writes what is left of the documents. Bytes become strings, unless `is_binary`.
pub fn write<S: Symbol>(cleaner: &mut Cleaner<'_, S>, is_binary: bool, out: &mut (dyn Write + Send)) -> Result<()> {
    let column = match 8 * size_of::<S>() {
        8 => format!("required binary text {};", if is_binary { "" } else { "(STRING)" }),
        bits => format!(
            "required group tokens (LIST) {{ repeated group list {{ required int32 element (INTEGER({bits},false)); }} }}"
        ),
    };
    let schema = parse_message_type(&format!("message schema {{ required binary document (STRING); {column} }}"));
    let (mut writer, mut group) = (writer(out, schema.map_err(unwritten)?.into())?, Group::default());
    while let Some(document) = cleaner.next()? {
        if document.fate == Fate::Dropped {
            continue;
        }
        let left = document.fate.apply(document.symbols);
        if size_of::<S>() > 1 {
            group.push_tokens(&mut left.iter().map(|&token| token.into()));
        } else {
            if !is_binary {
                document.check_utf8()?;
            }
            group.texts.push(bytemuck::cast_slice(&left).to_vec().into());
        }
        group.names.push((&*document.name).into());
        group.bytes += 2 * size_of::<ByteArray>() + document.name.len() + size_of_val(&*left);
        if group.bytes >= GROUP_BYTES {
            std::mem::take(&mut group).write(&mut writer).map_err(unwritten)?;
        }
    }
    group.write_last(writer)
}

/// Writes the row groups of `parts`, which [`write`] made, as one file. Nothing is decoded.
pub fn join(parts: &[PathBuf], out: &mut (dyn Write + Send)) -> Result<()> {
    let open = |part: &PathBuf| {
        let read = |file: File| Ok((decode(|| ParquetMetaDataReader::new().parse_and_finish(&file))?, file));
        File::open(part).map_err(Error::from).and_then(read).map_err(|error| error.in_file(part.display()))
    };
    let (first, _) = open(parts.first().ok_or_else(|| Error::options("there is no part to join"))?)?;
    let mut writer = writer(out, first.file_metadata().schema_descr().root_schema_ptr())?;
    for part in parts {
        let (metadata, file) = open(part)?;
        for group in metadata.row_groups() {
            let mut copy = writer.next_row_group().map_err(unwritten)?;
            for chunk in group.columns() {
                let closed = ColumnCloseResult {
                    bytes_written: chunk.compressed_size() as u64,
                    rows_written: group.num_rows() as u64,
                    metadata: chunk.clone(),
                    bloom_filter: None,
                    column_index: None,
                    offset_index: None,
                };
                copy.append_column(&file, closed).map_err(unwritten)?;
            }
            copy.close().map_err(unwritten)?;
        }
    }
    writer.close().map(drop).map_err(unwritten)
}
