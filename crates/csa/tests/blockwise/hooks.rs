use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use wee_csa::{CompressedSuffixArray, Error, Progress, Resources, Result};

fn build(resources: Resources) -> Result<CompressedSuffixArray> {
    CompressedSuffixArray::builder().resources(resources.force_blocks(16, 500)).build("abracadabra".repeat(300))
}

fn recorded(resources: Resources) -> (Result<CompressedSuffixArray>, Vec<Progress>) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let record = reports.clone();
    let outcome = build(resources.on_progress(move |progress| record.lock().unwrap().push(progress)));
    (outcome, reports.lock().unwrap().clone())
}

#[test]
fn every_stage_advances_to_its_end() {
    let reports = recorded(Resources::new().memory_limit(1 << 30)).1;
    let stages = Vec::from_iter(reports.chunk_by(|a, b| a.stage == b.stage));
    assert!(stages.len() > 3);
    for stage in stages {
        assert!(stage.is_sorted_by_key(|progress| progress.done), "{stage:?}");
        assert!(stage.last().is_some_and(|last| last.done == last.total), "{stage:?}");
    }
}

#[test]
fn a_build_cancelled_in_any_stage_ends_there_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for stage in recorded(Resources::new()).1.chunk_by(|a, b| a.stage == b.stage).map(|reports| reports[0].stage) {
        let (flag, path) = (Arc::new(AtomicBool::new(false)), folder.path().to_owned());
        let resources = Resources::new().scratch_dir(&path).cancel_flag(flag.clone()).on_progress(move |progress| {
            assert!(!flag.swap(progress.stage == stage, Ordering::Relaxed), "the build went on");
            assert!(cfg!(not(unix)) || path.read_dir().unwrap().next().is_none(), "a scratch file has a name");
        });
        assert!(matches!(build(resources), Err(Error::Cancelled)), "{stage}");
    }
    assert!(folder.path().read_dir().unwrap().next().is_none());
}

#[test]
fn a_missing_scratch_folder_is_named_before_the_sort() {
    let folder = tempfile::tempdir().unwrap();
    let (outcome, reports) = recorded(Resources::new().scratch_dir(folder.path().join("absent")));
    assert!(matches!(outcome, Err(Error::Io(error)) if error.to_string().contains("absent")));
    assert_eq!(reports, []);
}
