//! The crates form a strict stack: each may depend only on those below it.

use crate::workspace::packages;
use serde_json::Value;

const STACK: [&str; 7] = ["wee-bits", "wee-csa", "wee-lcp", "wee-cst", "wee-input", "wee-corpus", "wee-cli"];

fn level(package: &Value) -> Option<usize> {
    STACK.iter().position(|name| package["name"] == *name)
}

#[test]
fn crates_depend_only_on_those_below() {
    let mut levels = Vec::new();
    for package in &packages() {
        let name = &package["name"];
        let Some(own) = level(package) else {
            assert_eq!(package["publish"], serde_json::json!([]), "{name} is published, and has no place in the stack");
            continue;
        };
        // Those of tests and build scripts count too.
        for dependency in package["dependencies"].as_array().unwrap() {
            if dependency["path"].is_string() || level(dependency).is_some() {
                assert!(level(dependency).is_some_and(|other| other < own), "{name} depends on {}", dependency["name"]);
            }
        }
        levels.push(own);
    }
    levels.sort_unstable();
    assert_eq!(levels, [0, 1, 2, 3, 4, 5, 6], "a crate of the stack is missing");
}

#[test]
fn reading_files_needs_no_index() {
    let packages = packages();
    let input = packages.iter().find(|package| package["name"] == "wee-input").unwrap();
    let needed = input["dependencies"].as_array().unwrap().iter().filter(|it| it["optional"] == false);
    assert_eq!(Vec::from_iter(needed.filter_map(level).map(|level| STACK[level])), ["wee-bits"]);
}
