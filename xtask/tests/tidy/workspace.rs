//! The packages of the workspace, as cargo sees them.

use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

pub fn packages() -> Vec<Value> {
    let output = Command::new(env!("CARGO")).args(["metadata", "--no-deps", "--format-version=1"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    metadata["packages"].as_array().unwrap().clone()
}

/// The root file of each library, program and benchmark.
pub fn crate_roots() -> Vec<PathBuf> {
    let packages = packages();
    let targets = packages.iter().flat_map(|package| package["targets"].as_array().unwrap());
    let products = targets.filter(|target| target["kind"][0] != "test" && target["kind"][0] != "example");
    products.map(|target| target["src_path"].as_str().unwrap().into()).collect()
}
