//! Copies a Parquet file with its schema, row groups, compression and metadata. Only the column of the text changes,
//! and the rows of dropped documents go.

use super::footer::{self, END_BYTES, TailKeeper};
use super::{arrow_schema, unwritten};
use crate::dedup::cleaner::{Fate, Value};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::column::writer::ColumnWriterImpl;
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::ColumnDescriptor;
use std::fs::File;
use std::io::Write;
use wee_input::internal::{Cell, Cells, Column, Role, Stretch, decode};
use wee_input::{Error, Input, Reader, Result};

/// The rows of a column that are held at a time.
const BATCH_ROWS: usize = 64;

/// `Cleaner::next_record`, so that Parquet's writer is compiled once for all symbol types.
type NextRecord<'a> = dyn FnMut(Value<'_>, &dyn Fn(String) -> Error) -> Result<Fate> + 'a;

pub fn rewrite(
    reader: &Reader,
    input: &Input,
    next_record: &mut NextRecord<'_>,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let in_input = |error: Error| error.in_file(input);
    let open = || File::open(input.path().expect("it is a regular file")).map_err(|error| in_input(error.into()));
    let (file, cells) = (open()?, Stretch::whole(open()?, None)?);
    let source = decode(|| SerializedFileReader::new(file)).map_err(in_input)?;
    let (metadata, options) = (source.metadata(), &reader.options);
    let schema = metadata.file_metadata().schema_descr();
    let find = |field: &str, role| Column::find(schema, field, role).map_err(in_input);
    let text = find(options.text_field(), Role::Text)?;
    if text.is_joined() {
        return Err(in_input(Error::unsupported(
            "its text is a list of strings, and only a single one can be rewritten",
        )));
    }
    let name = options.name_field.as_ref().map(|field| find(field, Role::Name)).transpose()?;
    let mut judge = Judge { next_record, reader, input, file: cells, text: &text, name: name.as_ref(), rows: 0 };

    let (root, properties) = (schema.root_schema_ptr(), properties(metadata, &schema.column(text.number)));
    let writable = footer::writable(&root).map_err(unwritten)?;
    let mut keeper = TailKeeper { out, tail: None };
    let mut writer = SerializedFileWriter::new(&mut keeper, writable.clone(), properties.into()).map_err(unwritten)?;
    for (number, group) in metadata.row_groups().iter().enumerate().filter(|(_, group)| group.num_rows() > 0) {
        let fates = judge.fates(group)?;
        if fates.iter().all(|fate| *fate == Fate::Dropped) {
            continue;
        }
        let mut group_writer = writer.next_row_group().map_err(unwritten)?;
        for column in 0..schema.num_columns() {
            let reader = decode(|| source.get_row_group(number)?.get_column_reader(column)).map_err(in_input)?;
            let mut writer = group_writer.next_column().map_err(unwritten)?.expect("both files have one schema");
            ColumnCopy { input, fates: &fates, is_text: column == text.number }.column(reader, &mut writer)?;
            writer.close().map_err(unwritten)?;
        }
        group_writer.close().map_err(unwritten)?;
    }
    writer.inner_mut().tail = (writable != root).then(Vec::new);
    writer.close().map_err(unwritten)?;
    let Some(tail) = keeper.tail else { return Ok(()) };
    let last = |len: usize| judge.file.to_vec(judge.file.len().saturating_sub(len as u64), len);
    let original = last(footer::footer_len(&last(END_BYTES)?).unwrap_or(0) + END_BYTES)?;
    let unread = || in_input(Error::unsupported("its schema is of a kind that cannot be copied"));
    Ok(keeper.out.write_all(&footer::with_schema_of(&original, &tail).ok_or_else(unread)?)?)
}

fn properties(metadata: &ParquetMetaData, text: &ColumnDescriptor) -> WriterProperties {
    let mut pairs = metadata.file_metadata().key_value_metadata().cloned();
    if let Some(pairs) = pairs.as_mut().filter(|_| text.max_rep_level() > 0) {
        pairs.retain_mut(|pair| {
            pair.key != arrow_schema::KEY || {
                pair.value =
                    pair.value.as_ref().and_then(|it| arrow_schema::with_free_lengths(it, text.path().parts()));
                pair.value.is_some()
            }
        });
    }
    let mut builder = WriterProperties::builder().set_key_value_metadata(pairs);
    for chunk in metadata.row_groups().iter().take(1).flat_map(RowGroupMetaData::columns) {
        builder = builder.set_column_compression(chunk.column_path().clone(), chunk.compression());
        // Its order is unknown too, and a wrong least or greatest value would make readers skip rows.
        if footer::is_unknown(chunk.column_descr().logical_type_ref()) {
            builder = builder.set_column_statistics_enabled(chunk.column_path().clone(), EnabledStatistics::None);
        }
    }
    builder.build()
}

/// Pairs rows with the documents of the index.
struct Judge<'a, 'b> {
    next_record: &'a mut NextRecord<'b>,
    reader: &'a Reader,
    input: &'a Input,
    file: Stretch,
    text: &'a Column,
    name: Option<&'a Column>,
    rows: u64,
}

impl Judge<'_, '_> {
    /// The fate of each row. One that the build skipped stays whole.
    fn fates(&mut self, group: &RowGroupMetaData) -> Result<Vec<Fate>> {
        let in_input = |error: Error| error.in_file(self.input);
        let cells = |column| decode(|| Cells::new(&self.file, group, column)).map_err(in_input);
        let (mut texts, mut names, mut fates) = (cells(self.text)?, self.name.map(cells).transpose()?, Vec::new());
        for _ in 0..group.num_rows() {
            self.rows += 1;
            let in_row = |cause: String| in_input(Error::invalid(format_args!("row {}: {cause}", self.rows)));
            let row = decode(|| Ok((texts.next()?, names.as_mut().map(Cells::next).transpose()?))).map_err(in_input)?;
            fates.push(match row {
                (Cell::Invalid(_), _) | (_, Some(Cell::Invalid(_))) if self.reader.options.skips_invalid => Fate::Whole,
                (Cell::Invalid(cause), _) | (_, Some(Cell::Invalid(cause))) => {
                    return Err(
                        in_row(format!("a column {cause}")).remedy("if the build skipped it, pass <skip_invalid=true>")
                    );
                }
                (Cell::Text(text), _) => (self.next_record)(Value::Text(text), &in_row)?,
                (Cell::Tokens(tokens), _) => (self.next_record)(Value::Tokens(tokens), &in_row)?,
                _ => return Err(in_row("it holds neither text nor tokens".to_owned())),
            });
        }
        Ok(fates)
    }
}

/// The copying of one column of a row group.
struct ColumnCopy<'a> {
    input: &'a Input,
    fates: &'a [Fate],
    is_text: bool,
}

/// Rows of a column. Each value, null or empty list has a definition level, which tells how much of its path is there,
/// and a repetition level, which is zero at the start of a row. A column without nulls or lists has no levels.
struct Rows<T> {
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    values: Vec<T>,
}

impl<T> Rows<T> {
    fn new() -> Self {
        Self { definitions: Vec::new(), repetitions: Vec::new(), values: Vec::new() }
    }
}

impl ColumnCopy<'_> {
    fn column(&self, reader: ColumnReader, writer: &mut SerializedColumnWriter<'_>) -> Result<()> {
        match reader {
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.rows(reader, writer.typed(), |text, fate| ByteArray::from(fate.apply(text.data()).into_owned()))
            }
            ColumnReader::BoolColumnReader(reader) => self.rows(reader, writer.typed(), whole),
            ColumnReader::Int32ColumnReader(reader) => self.rows(reader, writer.typed(), whole),
            ColumnReader::Int64ColumnReader(reader) => self.rows(reader, writer.typed(), whole),
            ColumnReader::Int96ColumnReader(reader) => self.rows(reader, writer.typed(), whole),
            ColumnReader::FloatColumnReader(reader) => self.rows(reader, writer.typed(), whole),
            ColumnReader::DoubleColumnReader(reader) => self.rows(reader, writer.typed(), whole),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => self.rows(reader, writer.typed(), whole),
        }
    }

    /// `shorten` cuts a text that is one value.
    fn rows<T: DataType>(
        &self,
        mut reader: ColumnReaderImpl<T>,
        writer: &mut ColumnWriterImpl<'_, T>,
        shorten: fn(&T::T, &Fate) -> T::T,
    ) -> Result<()> {
        let leaf = writer.get_descriptor().clone();
        let (has_nulls, has_lists) = (leaf.max_def_level() > 0, leaf.max_rep_level() > 0);
        for fates in self.fates.chunks(BATCH_ROWS) {
            let mut kept = Rows::new();
            for fate in fates {
                let mut row = Rows::new();
                let read = || match reader.read_records(
                    1,
                    Some(&mut row.definitions),
                    Some(&mut row.repetitions),
                    &mut row.values,
                )? {
                    (0, ..) => Err(ParquetError::EOF("a column has too few rows".to_owned())),
                    _ => Ok(()),
                };
                decode(read).map_err(|error| error.in_file(self.input))?;
                match fate {
                    Fate::Dropped => continue,
                    Fate::Shortened(_) if self.is_text && has_lists => {
                        row.values = fate.apply(&row.values).into_owned();
                        // All levels of a list of tokens are alike, but for the first repetition level.
                        row.definitions.truncate(row.values.len().max(1));
                        row.repetitions.truncate(row.values.len().max(1));
                        if row.values.is_empty() {
                            row.definitions[0] = leaf.repeated_ancestor_def_level() - 1;
                        }
                    }
                    Fate::Shortened(_) if self.is_text => row.values[0] = shorten(&row.values[0], fate),
                    _ => {}
                }
                kept.definitions.append(&mut row.definitions);
                kept.repetitions.append(&mut row.repetitions);
                kept.values.append(&mut row.values);
            }
            let (definitions, repetitions) =
                (has_nulls.then_some(&kept.definitions[..]), has_lists.then_some(&kept.repetitions[..]));
            writer.write_batch(&kept.values, definitions, repetitions).map_err(unwritten)?;
        }
        Ok(())
    }
}

fn whole<T: Clone>(value: &T, _: &Fate) -> T {
    value.clone()
}
