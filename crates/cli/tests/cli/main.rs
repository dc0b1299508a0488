//! Runs the `wee` program as a user does.

mod changes;
mod containers;
mod dedup;
mod documents;
mod formats;
mod habits;
mod inexact;
mod limits;
mod mummer;
mod patterns;
mod queries;
mod reads;
mod repetitive;
mod shards;
mod structures;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// A folder to run commands in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `input` in the file `in`, and its index in `index`.
    fn with_index(input: impl AsRef<[u8]>, flags: &str) -> Self {
        let desk = Self::new();
        desk.write("in", input).ok(&format!("build in -o index {flags}"));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    /// Arguments are split at spaces, and `␣` stands for a space within one.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wee"));
        command.args(arguments.split(' ').filter(|word| !word.is_empty()).map(|word| word.replace('␣', " ")));
        command.current_dir(self.0.path()).env("RUST_BACKTRACE", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `< FILE` at the end of the arguments is standard input.
    fn run(&self, arguments: &str) -> Output {
        match arguments.split_once(" < ") {
            Some((arguments, file)) => self.command(arguments).stdin(fs::File::open(self.path(file)).unwrap()).output(),
            None => self.command(arguments).output(),
        }
        .unwrap()
    }

    #[track_caller]
    fn bytes(&self, arguments: &str) -> Vec<u8> {
        let output = self.run(arguments);
        assert!(output.status.success(), "wee {arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        String::from_utf8(self.bytes(arguments)).unwrap()
    }

    /// The output of a command that succeeds, and its messages.
    #[track_caller]
    fn with_notes(&self, arguments: &str) -> (String, String) {
        let output = self.run(arguments);
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "wee {arguments}: {notes}");
        (String::from_utf8(output.stdout).unwrap(), notes)
    }

    /// Checks that the command fails cleanly with `expected` in its message, and returns that.
    #[track_caller]
    fn fails(&self, arguments: &str, expected: &str) -> String {
        let before = self.files();
        let output = self.run(arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "wee {arguments}: {}: {message}", output.status);
        assert!(message.contains(expected) && !message.contains("backtrace"), "wee {arguments}: {message}");
        assert_eq!((output.stdout, self.files()), (vec![], before), "wee {arguments}");
        message
    }
}

fn sample(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../samples").join(name)).unwrap()
}

/// Seeded random symbols.
fn random(alphabet: &[u8], len: usize, mut state: u64) -> Vec<u8> {
    let mut next = move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        alphabet[(state >> 33) as usize % alphabet.len()]
    };
    (0..len).map(|_| next()).collect()
}

fn bases(len: usize, seed: u64) -> String {
    String::from_utf8(random(b"ACGT", len, seed)).unwrap()
}
