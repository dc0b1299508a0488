//! Repairs the checksums of its input, loads it as the type that it names, and queries the result.
//!
//! A finding is a panic in the loader, a memory error, a hang or a huge allocation. A query may panic.
#![no_main]

#[path = "../../crates/cst/tests/storage/checksums.rs"]
mod checksums;
#[allow(dead_code)]
#[path = "../../crates/cst/tests/storage/kinds.rs"]
mod kinds;
#[allow(dead_code)]
#[path = "../../crates/cst/tests/storage/queries.rs"]
mod queries;

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static QUERYING: AtomicBool = AtomicBool::new(false);

/// libFuzzer's hook aborts on any panic.
fn let_queries_panic() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !QUERYING.load(SeqCst) {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: let_queries_panic(), |input: &[u8]| {
    let mut file = input.to_vec();
    checksums::repair_checksums(&mut file);
    let named = |kind: &&kinds::Kind| file.get(64..).is_some_and(|table| table.starts_with(kind.name.as_bytes()));
    let kind = kinds::KINDS.iter().find(named).unwrap_or(&kinds::KINDS[0]);
    if let Ok(value) = (kind.read_from)(&mut &file[..]) {
        QUERYING.store(true, SeqCst);
        value.answers();
        QUERYING.store(false, SeqCst);
        (kind.read_from)(&mut &value.bytes()[..]).expect("what loads, loads again once it is saved");
    }
});
