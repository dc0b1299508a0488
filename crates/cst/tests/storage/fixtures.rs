//! Files that earlier releases wrote open, and answer as a fresh build of the same input does.

use crate::samples::{SMALL, Sample, samples};
use std::fs;
use std::path::{Path, PathBuf};

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")
}

/// Where the fixture of `sample` lies in the format version that this release writes.
fn current_path(sample: &Sample) -> PathBuf {
    let version = u32::from_le_bytes(sample.value.bytes()[8..12].try_into().unwrap());
    fixtures().join(format!("v{version}/{}.wee", sample.name))
}

#[test]
fn every_fixture_opens_and_answers() {
    let samples = samples(SMALL);
    for path in samples.iter().map(current_path) {
        assert!(path.exists(), "{path:?} is missing; docs/contributing.md tells how to write it");
    }
    for version in fs::read_dir(fixtures()).unwrap() {
        for entry in fs::read_dir(version.unwrap().path()).unwrap() {
            let path = entry.unwrap().path();
            let sample = samples.iter().find(|sample| *sample.name == *path.file_stem().unwrap());
            let Sample { value, .. } = sample.unwrap_or_else(|| panic!("{path:?} has no sample"));
            let expected = value.answers();
            for fixture in [(value.kind().load)(&path), (value.kind().open)(&path)] {
                let fixture = fixture.unwrap_or_else(|error| panic!("{path:?} no longer opens: {error}"));
                fixture.answers().assert_eq(&expected, path.to_str().unwrap());
                let saved_again = (value.kind().read_from)(&mut &fixture.bytes()[..]).unwrap();
                saved_again.answers().assert_eq(&expected, &format!("{path:?}, saved again"));
            }
        }
    }
}

#[test]
#[ignore = "writes the fixtures that are missing"]
fn write_fixtures() {
    let samples = samples(SMALL);
    let missing: Vec<&Sample> = samples.iter().filter(|sample| !current_path(sample).exists()).collect();
    assert!(!missing.is_empty(), "every fixture exists, and none is ever overwritten");
    for sample in missing {
        let path = current_path(sample);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        sample.value.write_to(&mut fs::File::create_new(path).unwrap()).unwrap();
    }
}
