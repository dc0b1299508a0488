//! Runs other programs, and measures them.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use wait4::Wait4;

/// The root of the checkout.
pub fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// The cargo that started this program, in the workspace root.
pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(workspace_root());
    command
}

/// What a finished process used.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub wall: Duration,
    /// Of all its threads.
    pub cpu: Duration,
    pub peak_bytes: u64,
}

/// Runs `command` to its end, and fails if it does.
pub fn run(command: &mut Command) -> Result<Usage> {
    let start = Instant::now();
    let ended = command.spawn().with_context(|| format!("cannot start {command:?}"))?.wait4()?;
    ensure!(ended.status.success(), "{command:?} failed: {}", ended.status);
    Ok(Usage { wall: start.elapsed(), cpu: ended.rusage.utime + ended.rusage.stime, peak_bytes: ended.rusage.maxrss })
}

/// What `command` prints. If it fails, the error holds its messages.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The `wee` program at `chosen`, or else a fresh release build of it.
pub fn wee(chosen: Option<&Path>) -> Result<PathBuf> {
    if let Some(path) = chosen {
        return path.canonicalize().with_context(|| format!("{} is no program", path.display()));
    }
    let mut build = cargo();
    build.args(["build", "--release", "--package", "wee-cli", "--message-format", "json-render-diagnostics"]);
    let built = build.stderr(Stdio::inherit()).output()?;
    ensure!(built.status.success(), "cannot build wee");
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<serde_json::Value>();
    let programs = messages.filter_map(|message| Some(PathBuf::from(message.ok()?["executable"].as_str()?)));
    programs.last().context("cargo named no program")
}
