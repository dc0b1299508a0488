//! From the paths that a user gives to the files behind them.

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::spelling::spelled;
use crate::{magic, names, side_files};
use same_file::Handle;
use serde_json::Value;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, io};
use walkdir::WalkDir;

/// A file to read, or standard input. [`Reader::inputs`](crate::Reader::inputs) finds those of folders too.
///
/// ```
/// let piped = wee_input::Input::new("-")?;
/// assert_eq!((piped.name(), piped.path(), piped.size()), ("stdin", None, None));
/// # Ok::<(), wee_input::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Input {
    path: Option<PathBuf>,
    name: String,
    size: Option<u64>,
    /// Whether it was found in a folder, not asked for by name.
    pub(crate) is_in_folder: bool,
    /// The file that cuts the tokens of this one into documents.
    pub(crate) token_index: Option<PathBuf>,
}

impl Input {
    /// The file at `path`, or standard input for `-`. Fails if there is no such file. O(1).
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let stdin = Self { path: None, name: "stdin".to_owned(), size: None, is_in_folder: false, token_index: None };
        if path == Path::new("-") {
            return Ok(stdin);
        }
        let name = spelled(path.as_os_str().as_encoded_bytes()).into_owned();
        let metadata = fs::metadata(path).map_err(|error| Error::from(error).in_file(&name))?;
        Ok(Self { path: Some(path.to_owned()), name, size: metadata.is_file().then_some(metadata.len()), ..stdin })
    }

    /// The path as it was given, or `stdin`. Messages and the names of documents use it. O(1).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path, unless this is standard input. O(1).
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The bytes of a regular file as it is stored; `None` for a pipe. O(1).
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    pub(crate) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match &self.path {
            Some(path) => Box::new(File::open(path)?),
            None => Box::new(io::stdin()),
        })
    }

    /// Whether reading this reads `file`, under whatever name or link.
    #[doc(hidden)]
    pub fn is(&self, file: &Handle) -> bool {
        match &self.path {
            None => Handle::stdin().is_ok_and(|handle| handle == *file),
            // Opening a named pipe would disturb its writer.
            Some(_) if self.size.is_none() => false,
            Some(path) => {
                let mut paths = self.token_index.iter().chain([path]);
                paths.any(|path| Handle::from_path(path).is_ok_and(|handle| handle == *file))
            }
        }
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// The inputs behind `paths`, in order. A folder gives its files by name, at any depth, without hidden ones.
pub fn expand(paths: &[PathBuf], options: &Options) -> Result<Vec<Input>> {
    if paths.iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Error::options("standard input can be read only once"));
    }
    let mut inputs = Vec::new();
    for path in paths {
        if path != Path::new("-") && path.is_dir() {
            inputs.append(&mut files_under(path, options)?);
            continue;
        }
        // Megatron names a data set by the path of its two files without their extensions.
        let mut index = path.clone();
        index.as_mut_os_string().push(".idx");
        let is_prefix = !options.is_raw() && path != Path::new("-") && !path.exists() && is_megatron_index(&index);
        inputs.push(Input::new(if is_prefix { &index } else { path })?);
    }
    if options.is_raw() { Ok(inputs) } else { pair_token_files(inputs) }
}

fn files_under(folder: &Path, options: &Options) -> Result<Vec<Input>> {
    let (mut files, mut hidden, mut stale) = (Vec::new(), 0, 0);
    let mut table_log = Ok(());
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(|entry| {
        if !options.is_raw() && table_log.is_ok() {
            table_log = side_files::refuse_table_log(&entry.path().to_string_lossy());
        }
        let is_hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        hidden += usize::from(is_hidden);
        !is_hidden
    });
    let mut saved = SavedDataset::default();
    for entry in entries {
        let entry = entry.map_err(|error| {
            Error::new(ErrorKind::Io(error.io_error().map_or(io::ErrorKind::Other, io::Error::kind)), error)
        })?;
        if !options.is_raw() && saved.disowns(entry.path()) {
            stale += 1;
        } else if entry.file_type().is_file() {
            files.push(Input { is_in_folder: true, ..Input::new(entry.path())? });
        }
    }
    table_log?;
    options.warn_left_out(folder.display(), "hidden files and folders", hidden);
    options.warn_left_out(folder.display(), "Arrow files that state.json does not list", stale);
    if files.is_empty() {
        return Err(Error::invalid("the folder holds no files").in_file(folder.display()));
    }
    Ok(files)
}

/// The list of data files that Hugging Face's `save_to_disk` wrote in a folder. An earlier save may have left others.
#[derive(Default)]
struct SavedDataset {
    state_path: PathBuf,
    state: Value,
}

impl SavedDataset {
    fn disowns(&mut self, path: &Path) -> bool {
        if path.extension().is_none_or(|extension| extension != "arrow") {
            return false;
        }
        let state_path = path.with_file_name("state.json");
        if state_path != self.state_path {
            let bytes = if state_path.is_file() { fs::read(&state_path).unwrap_or_default() } else { Vec::new() };
            *self = Self { state: serde_json::from_slice(&bytes).unwrap_or_default(), state_path };
        }
        let is_this = |file: &Value| file["filename"].as_str().is_some_and(|name| path.ends_with(name));
        self.state["_data_files"].as_array().is_some_and(|files| !files.iter().any(is_this))
    }
}

fn is_megatron_index(path: &Path) -> bool {
    let mut head = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(16).read_to_end(&mut head)).is_ok()
        && magic::is_megatron_index(&head)
}

/// Makes one input of tokens and their index, whether one or both are among `inputs`.
fn pair_token_files(inputs: Vec<Input>) -> Result<Vec<Input>> {
    let pair_of = |input: &Input| {
        let path = input.path()?;
        let (tokens, index) = names::token_pair(path.file_name()?.to_str()?)?;
        let (is_megatron, index) = (tokens.ends_with(".bin"), path.with_file_name(index));
        let is_index = if is_megatron { is_megatron_index(&index) } else { index.is_file() };
        is_index.then(|| (path.with_file_name(tokens), index, if is_megatron { "Megatron" } else { "datatrove" }))
    };
    let named: HashSet<PathBuf> = inputs.iter().filter_map(|input| input.path.clone()).collect();
    let mut paired = Vec::new();
    for input in inputs {
        let Some((tokens, index, kind)) = pair_of(&input) else {
            paired.push(input);
            continue;
        };
        if input.path() == Some(&tokens) || !named.contains(&tokens) {
            let tokens =
                Input::new(tokens).map_err(|error| error.context(format_args!("the tokens of a {kind} data set")))?;
            paired.push(Input { token_index: Some(index), is_in_folder: input.is_in_folder, ..tokens });
        }
    }
    Ok(paired)
}
