//! Arrow's stream and file forms: one column holds the text or the tokens. A record batch is held at a time.
//!
//! A stream is a schema, then dictionaries and record batches, each a message with a body. A file ends in a footer that
//! repeats the schema and says where the others are. The messages are taken apart here, not by the readers of
//! `arrow-ipc`, so that the size of each is known before memory is taken for it.

use crate::columns::{self, Cell, Role};
use crate::emitter::Emitter;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::magic::ARROW_FILE;
use crate::options::{MESSAGE_FIELDS, Options};
use crate::sink::FileInfo;
use crate::stream::Lookahead;
use crate::tokens;
use crate::walk::Source;
use crate::warning::{Warning, WarningKind};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, downcast_integer_array};
use arrow_buffer::Buffer;
use arrow_ipc::reader::{read_dictionary, read_footer_length, read_record_batch};
use arrow_schema::{DataType, Fields, SchemaRef};
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Read};

/// The footer's length and the magic number.
const TRAILER: usize = 10;
const BATCH: &str = "an Arrow record batch";

fn decode<T, E: Display>(decoder: impl FnOnce() -> Result<T, E>) -> Result<T> {
    columns::decode("Arrow", decoder)
}

fn damaged(cause: &str) -> Error {
    columns::damaged("Arrow", cause)
}

pub fn read(mut source: Source<'_>, out: &mut Emitter<'_>) -> Result<()> {
    source.info.is_compressed = true;
    if source.stream.peek(ARROW_FILE.len())? == ARROW_FILE { read_file(source, out) } else { read_streams(source, out) }
}

fn read_file(mut source: Source<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let file = source.random_access(out.options)?;
    let footer_end = file.len().saturating_sub(TRAILER as u64);
    let mut trailer = [0; TRAILER];
    file.tail(footer_end)?.read_exact(&mut trailer)?;
    let len = decode(|| read_footer_length(trailer))?;
    let start = footer_end.checked_sub(len as u64).ok_or_else(|| damaged("the footer is too long"))?;
    out.make_room(BATCH, len)?;
    let mut footer = file.to_vec(start, len)?;
    hide_wide_integers(&mut footer, |footer| arrow_ipc::root_as_footer(footer).ok()?.schema());
    let footer = decode(|| arrow_ipc::root_as_footer(&footer))?;
    let mut table = Table::new(footer.schema(), &source.info, out.options)?;
    table.begin(&source.info, out)?;
    for block in footer.dictionaries().into_iter().chain(footer.recordBatches()).flatten() {
        let mut stream = file.tail(block.offset() as u64)?;
        let message = read_message(&mut stream, out)?.ok_or_else(|| damaged("a batch is missing"))?;
        table.read_body(&message, &mut stream, out)?;
    }
    Ok(())
}

/// Reads one stream, or several that were joined.
fn read_streams(source: Source<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let (info, mut stream) = (source.info, source.stream);
    let is_at_end = |stream: &mut Lookahead<_>| stream.peek(1).map(<[u8]>::is_empty);
    let mut rows = 0;
    while !is_at_end(&mut stream)? {
        let Some(mut message) = read_message(&mut stream, out)? else { continue };
        hide_wide_integers(&mut message, |message| arrow_ipc::root_as_message(message).ok()?.header_as_schema());
        let mut table =
            Table::new(decode(|| arrow_ipc::root_as_message(&message))?.header_as_schema(), &info, out.options)?;
        table.begin(&info, out)?;
        table.rows = rows;
        loop {
            if is_at_end(&mut stream)? {
                let message = format_args!("{}: the Arrow end marker is missing, so it may be cut short", info.name);
                out.options.warn(Warning::new(WarningKind::MissingEnd, 1, message));
                break;
            }
            let Some(message) = read_message(&mut stream, out)? else { break };
            table.read_body(&message, &mut stream, out)?;
        }
        rows = table.rows;
    }
    Ok(())
}

/// Polars writes integers of 128 bits, which `arrow-ipc` refuses even in a column that is not read. Binary values of a
/// fixed size have the same buffers, so such a field of the schema in `bytes` is given that type.
fn hide_wide_integers(bytes: &mut [u8], schema_of: fn(&[u8]) -> Option<arrow_ipc::Schema<'_>>) {
    let mut fields = Vec::from_iter(schema_of(bytes).and_then(|schema| schema.fields()).into_iter().flatten());
    let mut places = Vec::new();
    while let Some(field) = fields.pop() {
        fields.extend(field.children().into_iter().flatten());
        if field.type_as_int().is_some_and(|integer| integer.bitWidth() == 128) {
            places.push(field._tab.loc() + usize::from(field._tab.vtable().get(arrow_ipc::Field::VT_TYPE_TYPE)));
        }
    }
    places.into_iter().for_each(|place| bytes[place] = arrow_ipc::Type::FixedSizeBinary.0);
}

/// The next message without its body, or `None` for the end marker.
fn read_message(stream: &mut dyn Read, out: &mut Emitter<'_>) -> Result<Option<Vec<u8>>> {
    let mut word = [0; 4];
    stream.read_exact(&mut word)?;
    if word == [0xff; 4] {
        stream.read_exact(&mut word)?;
    }
    let len = u32::from_le_bytes(word) as usize;
    out.make_room(BATCH, len)?;
    (len > 0).then(|| read_bytes(stream, len)).transpose()
}

fn read_bytes(stream: &mut dyn Read, len: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len);
    if stream.take(len as u64).read_to_end(&mut bytes)? < len {
        return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
    }
    Ok(bytes)
}

/// The state of reading the batches of one schema.
struct Table<'a> {
    file: &'a str,
    schema: SchemaRef,
    /// Unknown if the text has the type of nulls.
    format: Option<Format>,
    fields: Vec<&'a str>,
    /// The way to each text, and to the name if one is wanted: a column, then fields of structs.
    paths: Vec<Vec<usize>>,
    dictionaries: HashMap<i64, ArrayRef>,
    rows: u64,
}

impl<'a> Table<'a> {
    fn new(schema: Option<arrow_ipc::Schema<'_>>, file: &'a FileInfo, options: &'a Options) -> Result<Self> {
        let schema = schema.ok_or_else(|| damaged("the schema is missing"))?;
        if !schema.endianness().equals_to_target_endianness() {
            return Err(Error::unsupported(
                "it is Arrow in another byte order than this machine's: write it anew here",
            ));
        }
        let schema = SchemaRef::new(decode(|| arrow_ipc::convert::try_fb_to_schema(schema))?);
        let column = |field: &str, role: Role| {
            let names = schema.fields().iter().map(|field| field.name().as_str());
            let (path, data_type) = find(schema.fields(), field).ok_or_else(|| role.no_column(field, names))?;
            if *data_type == DataType::Null {
                return Ok((path, None));
            }
            format_of(data_type, role)
                .map(|format| (path, Some(format)))
                .ok_or_else(|| role.wrong_type(field, data_type))
        };
        let fields = options.text_fields_among(|field| schema.fields().find(field).is_some());
        let (mut paths, formats): (Vec<_>, Vec<_>) =
            fields.iter().map(|field| column(field, Role::Text)).collect::<Result<_>>()?;
        let format = columns::common_format(formats.into_iter())?;
        if let Some(field) = &options.name_field {
            paths.push(column(field, Role::Name)?.0);
        }
        Ok(Self { file: &file.name, schema, format, fields, paths, dictionaries: HashMap::new(), rows: 0 })
    }

    fn begin(&self, file: &FileInfo, out: &mut Emitter<'_>) -> Result<()> {
        out.fallback = Some(Format::Arrow);
        self.format.map_or(Ok(()), |format| out.begin_file(file, format))
    }

    /// Reads the body of a dictionary or record batch from `stream`, and hands on its rows.
    fn read_body(&mut self, message: &[u8], stream: &mut dyn Read, out: &mut Emitter<'_>) -> Result<()> {
        let message = decode(|| arrow_ipc::root_as_message(message))?;
        let (dictionary, version) = (message.header_as_dictionary_batch(), message.version());
        let batch = dictionary.map_or(message.header_as_record_batch(), |dictionary| dictionary.data());
        let batch = batch.ok_or_else(|| damaged("a message is no batch"))?;
        let len = usize::try_from(message.bodyLength()).map_err(|_| damaged("a length is negative"))?;
        let held =
            self.dictionaries.values().map(|values| values.get_buffer_memory_size()).fold(len, usize::saturating_add);
        out.make_room(BATCH, held)?;
        let body = Buffer::from_vec(read_bytes(stream, len)?);
        out.make_room(BATCH, held.saturating_add(unpacked_bytes(batch, &body)))?;
        if let Some(dictionary) = dictionary {
            return decode(|| read_dictionary(&body, dictionary, &self.schema, &mut self.dictionaries, &version));
        }

        let mut wanted = Vec::from_iter(self.paths.iter().map(|path| path[0]));
        wanted.sort_unstable();
        wanted.dedup();
        let batch = decode(|| {
            read_record_batch(&body, batch, self.schema.clone(), &self.dictionaries, Some(&wanted), &version)
        })?;
        let columns =
            Vec::from_iter(self.paths.iter().map(|path| batch.column(wanted.partition_point(|&it| it < path[0]))));
        let mut tokens = vec![Vec::new(); self.paths.len()];
        for row in 0..batch.num_rows() {
            self.rows += 1;
            let cells = columns.iter().zip(&self.paths).zip(&mut tokens);
            let mut texts = Vec::from_iter(cells.map(|((column, path), tokens)| cell(column, &path[1..], row, tokens)));
            let name = texts.split_off(self.fields.len()).pop();
            columns::emit_row(&texts, &self.fields, name, self.rows, self.file, out)?;
        }
        Ok(())
    }
}

/// What the buffers of a batch take once they are unpacked. Each compressed one starts with that length.
fn unpacked_bytes(batch: arrow_ipc::RecordBatch<'_>, body: &[u8]) -> usize {
    let unpacked = |buffer: &arrow_ipc::Buffer| {
        let start = body.get(usize::try_from(buffer.offset()).ok()?..).filter(|_| buffer.length() > 0)?;
        usize::try_from(i64::from_le_bytes(*start.first_chunk()?)).ok()
    };
    let buffers = batch.buffers().filter(|_| batch.compression().is_some());
    buffers.into_iter().flatten().filter_map(unpacked).fold(0, usize::saturating_add)
}

/// The field of this very name, or else the one that the dots lead to.
fn find<'a>(fields: &'a Fields, name: &str) -> Option<(Vec<usize>, &'a DataType)> {
    fields.find(name).map(|(number, field)| (vec![number], field.data_type())).or_else(|| {
        let (outer, inner) = name.split_once('.')?;
        let (number, field) = fields.find(outer)?;
        let DataType::Struct(fields) = field.data_type() else { return None };
        find(fields, inner).map(|(path, data_type)| ([vec![number], path].concat(), data_type))
    })
}

/// The field of a struct that holds the words of a message.
fn message_field(data_type: &DataType) -> Option<(usize, &DataType)> {
    let DataType::Struct(fields) = data_type else { return None };
    MESSAGE_FIELDS.iter().find_map(|key| fields.find(key)).map(|(number, field)| (number, field.data_type()))
}

/// The format of a column's values, unless they are unfit for `role`.
fn format_of(data_type: &DataType, role: Role) -> Option<Format> {
    use DataType::*;
    match data_type {
        Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView => Some(Format::Arrow),
        Dictionary(_, values) => format_of(values, role),
        List(item) | LargeList(item) | ListView(item) | LargeListView(item) | FixedSizeList(item, _) => {
            let words = message_field(item.data_type()).map_or(item.data_type(), |(_, words)| words);
            if role == Role::Text && matches!(words, Utf8 | LargeUtf8 | Utf8View) {
                return Some(Format::Arrow);
            }
            let size =
                item.data_type().primitive_width().filter(|_| role == Role::Text && item.data_type().is_integer());
            size.map(|size| tokens::IntegerType::little_endian(size, false).format())
        }
        _ => (role == Role::Name && data_type.is_integer()).then_some(Format::Arrow),
    }
}

/// The value in `row` of `array`, or of the field that `path` leads to. Its type has passed [`format_of`].
fn cell<'a>(array: &'a dyn Array, path: &[usize], row: usize, tokens: &'a mut Vec<u32>) -> Cell<'a> {
    if array.is_null(row) || *array.data_type() == DataType::Null {
        return Cell::NULL;
    } else if let [field, rest @ ..] = path {
        return cell(array.as_struct().column(*field), rest, row, tokens);
    }
    let list = match array.data_type() {
        DataType::Utf8 => return Cell::Text(array.as_string::<i32>().value(row).as_bytes()),
        DataType::LargeUtf8 => return Cell::Text(array.as_string::<i64>().value(row).as_bytes()),
        DataType::Utf8View => return Cell::Text(array.as_string_view().value(row).as_bytes()),
        DataType::Binary => return Cell::Text(array.as_binary::<i32>().value(row)),
        DataType::LargeBinary => return Cell::Text(array.as_binary::<i64>().value(row)),
        DataType::BinaryView => return Cell::Text(array.as_binary_view().value(row)),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            return cell(dictionary.values(), &[], integer(dictionary.keys(), row) as usize, tokens);
        }
        DataType::List(_) => array.as_list::<i32>().value(row),
        DataType::LargeList(_) => array.as_list::<i64>().value(row),
        DataType::ListView(_) => array.as_list_view::<i32>().value(row),
        DataType::LargeListView(_) => array.as_list_view::<i64>().value(row),
        DataType::FixedSizeList(..) => array.as_fixed_size_list().value(row),
        _ => return Cell::Integer(integer(array, row)),
    };
    if !list.data_type().is_integer() {
        let path = Vec::from_iter(message_field(list.data_type()).map(|(number, _)| number));
        let words = |item| match cell(&list, &path, item, &mut Vec::new()) {
            Cell::Text(text) => Some(text.to_vec()),
            _ => None,
        };
        return Cell::Joined(Vec::from_iter((0..list.len()).filter_map(words)).join(&b'\n'));
    } else if list.null_count() > 0 {
        return Cell::NULL_TOKEN;
    }
    let list = list.as_ref();
    let converted = downcast_integer_array!(
        list => tokens::convert(list.values().iter().copied(), tokens),
        _ => unreachable!("the list holds integers"),
    );
    Cell::tokens(converted, tokens)
}

fn integer(array: &dyn Array, row: usize) -> i128 {
    downcast_integer_array!(array => array.value(row).into(), _ => unreachable!("the array holds integers"))
}
