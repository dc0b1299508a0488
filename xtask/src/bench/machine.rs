//! What a report says about where it was made.

use crate::process::workspace_root;
use std::fs;
use std::process::Command;

/// The first line that `program` prints in the checkout.
pub fn first_line(program: &str, args: &[&str]) -> String {
    let output = Command::new(program).args(args).current_dir(workspace_root()).output();
    let output = output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
    output.lines().next().unwrap_or("unknown").into()
}

/// The processor's name.
pub fn cpu() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    match info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':')) {
        Some((_, name)) => name.trim().into(),
        None if cfg!(target_os = "macos") => first_line("sysctl", &["-n", "machdep.cpu.brand_string"]),
        None => std::env::consts::ARCH.into(),
    }
}
