//! A save replaces a file whole or not at all.

use crate::samples::{TINY, samples};
use std::fs;
use std::path::Path;
use wee_bits::{Error, PackedInts};

fn old() -> PackedInts {
    PackedInts::new(&[1, 2, 3])
}

/// About 200 kB.
fn new() -> PackedInts {
    (0..100_000).collect()
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_writer_that_fails_anywhere_gives_an_error() {
    let tree = samples(TINY).pop().unwrap().value;
    for room in 0..tree.bytes().len() {
        assert!(matches!(tree.write_to(&mut &mut vec![0; room][..]), Err(Error::Io(_))), "{room}");
    }
    // A buffer takes everything, and fails only when it is flushed.
    assert!(matches!(old().write_to(std::io::BufWriter::new(&mut [0; 10][..])), Err(Error::Io(_))));
}

#[test]
fn a_save_replaces_the_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    new().save(&path).unwrap();
    old().save(&path).unwrap();
    assert!(PackedInts::load(&path).unwrap().iter().eq([1, 2, 3]));
    for refused in [folder.path(), &folder.path().join("absent/index"), &path.join("index")] {
        assert!(matches!(old().save(refused), Err(Error::Io(_))), "{refused:?}");
    }
    assert_eq!(names_in(folder.path()), ["index"]);
}

#[cfg(unix)]
mod unix {
    use super::*;
    use crate::kinds::KINDS;
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Output};

    #[test]
    #[ignore = "the child process of other tests"]
    fn child_saves() {
        let Some(path) = std::env::var_os("WEE_SAVE_TO") else { return };
        let Err(Error::Io(error)) = new().save(path) else { panic!("the save met no limit") };
        assert_eq!(error.kind(), std::io::ErrorKind::FileTooLarge);
    }

    /// Saves over a file in a process whose files can take so many blocks, and returns the names left in the folder.
    fn save_with_limit(shell_setup: &str, blocks: usize) -> (Output, Vec<String>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index");
        old().save(&path).unwrap();
        let script = format!(r#"{shell_setup}; ulimit -f {blocks}; exec "$0" --ignored child_saves"#);
        let mut child = Command::new("sh");
        child.args(["-c", &script]).arg(std::env::current_exe().unwrap()).env("WEE_SAVE_TO", &path);
        let output = child.output().unwrap();
        assert!(PackedInts::load(&path).unwrap().iter().eq([1, 2, 3]));
        (output, names_in(folder.path()))
    }

    #[test]
    fn without_room_the_old_file_stays_and_the_new_one_goes() {
        for blocks in [0, 1, 100] {
            let (output, names) = save_with_limit("trap '' XFSZ", blocks);
            assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
            assert_eq!(names, ["index"]);
        }
    }

    #[test]
    fn after_a_kill_the_old_file_is_whole() {
        // The limit's signal kills the process in the middle of its write, with no race to win.
        for blocks in [0, 1, 100] {
            let (output, names) = save_with_limit("ulimit -c 0", blocks);
            assert!(output.status.signal().is_some(), "{output:?}");
            assert!(matches!(&names[..], [left, _] if left.starts_with(".wee-")), "{names:?}");
        }
    }

    #[test]
    fn a_new_file_has_the_usual_mode_and_a_replaced_one_keeps_its_own() {
        let folder = tempfile::tempdir().unwrap();
        let (path, usual) = (folder.path().join("index"), folder.path().join("usual"));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&usual, "").unwrap();
        old().save(&path).unwrap();
        assert_eq!(mode(&path), mode(&usual));
        fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
        old().save(&path).unwrap();
        assert_eq!(mode(&path), 0o640);
    }

    #[test]
    fn links_are_followed_and_stay() {
        let folder = tempfile::tempdir().unwrap();
        let [link, target, cycle] = ["link", "target", "cycle"].map(|name| folder.path().join(name));
        symlink("target", &link).unwrap();
        symlink("cycle", &cycle).unwrap();
        // The first save meets a link to nothing.
        for value in [new(), old()] {
            value.save(&link).unwrap();
            assert_eq!(PackedInts::load(&target).unwrap().len(), value.len());
        }
        assert!(matches!(old().save(&cycle), Err(Error::Io(_))));
        assert!(link.is_symlink() && cycle.is_symlink());
    }

    #[test]
    fn a_pipe_is_neither_replaced_nor_waited_for() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        assert!(matches!((old().save(&pipe), (KINDS[0].open)(&pipe)), (Err(Error::Io(_)), Err(Error::Io(_)))));
        assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
    }
}
