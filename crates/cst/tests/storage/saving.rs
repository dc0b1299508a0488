//! A save replaces a file whole or not at all.
//!
//! The tests that need root run with `--ignored privileged_`, and the one that needs `setfacl` with `--ignored acls_`.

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
    use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, lchown, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Output};

    #[test]
    #[ignore = "the child process of other tests"]
    fn child_saves() {
        let path = std::env::var_os("WEE_SAVE_TO").expect("only other tests run this one");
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

    const STRANGER: u32 = 54321;

    fn rights(path: &Path) -> (u32, u32, u32) {
        fs::metadata(path).map(|file| (file.uid(), file.gid(), file.mode() & 0o7777)).unwrap()
    }

    fn set_mode(path: &Path, mode: u32) {
        fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap();
    }

    /// A folder with the file `index`, which belongs to another user.
    fn folder_with_foreign_file() -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        old().save(folder.path().join("index")).unwrap();
        chown(folder.path().join("index"), Some(STRANGER), Some(STRANGER + 1)).expect("this test needs root");
        folder
    }

    #[test]
    #[ignore = "needs root, to give files to other users"]
    fn privileged_saves_keep_the_owner_and_group() {
        let folder = folder_with_foreign_file();
        let path = folder.path().join("index");
        set_mode(&path, 0o640);
        new().save(&path).unwrap();
        assert_eq!(rights(&path), (STRANGER, STRANGER + 1, 0o640));
    }

    #[test]
    #[ignore = "the child process of another test"]
    fn child_replaces() {
        new().save(std::env::var_os("WEE_SAVE_TO").expect("only another test runs this one")).unwrap();
    }

    #[test]
    #[ignore = "needs root, to give files to other users"]
    fn privileged_groups_that_cannot_be_kept_narrow_the_mode() {
        use std::os::unix::process::CommandExt;
        let folder = folder_with_foreign_file();
        let (path, program) = (folder.path().join("index"), folder.path().join("program"));
        set_mode(folder.path(), 0o777);
        // The stranger may not be let into the folder of this program. Another process copies it, since a file that
        // this one had open for writing could leak into another test's child, and could then not be run.
        assert!(Command::new("cp").arg(std::env::current_exe().unwrap()).arg(&program).status().unwrap().success());
        set_mode(&program, 0o755);
        for (before, after) in [(0o640, 0o600), (0o664, 0o644), (0o604, 0o600), (0o666, 0o666)] {
            chown(&path, None, Some(STRANGER + 1)).unwrap();
            set_mode(&path, before);
            let mut child = Command::new(&program);
            child.args(["--ignored", "child_replaces"]).env("WEE_SAVE_TO", &path).uid(STRANGER).gid(STRANGER);
            assert!(child.output().unwrap().status.success());
            assert_eq!(rights(&path), (STRANGER, STRANGER, after));
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    #[ignore = "needs setfacl, and a file system with ACLs"]
    fn acls_stay_with_a_replaced_file_and_none_is_gained() {
        let folder = tempfile::tempdir().unwrap();
        let (listed, plain) = (folder.path().join("listed"), folder.path().join("plain"));
        let set = |arguments: &[&str], path: &Path| Command::new("setfacl").args(arguments).arg(path).status();
        let get = |path: &Path| Command::new("getfacl").arg("-n").arg(path).output().unwrap().stdout;
        [&listed, &plain].iter().for_each(|path| old().save(path).unwrap());
        let status = set(&["-m", "u:54321:rw,u:54322:-,g::-"], &listed).expect("this test needs setfacl");
        assert!(status.success(), "this test needs a file system with ACLs");
        assert!(set(&["-d", "-m", "u:54323:r"], folder.path()).unwrap().success());
        for path in [listed, plain] {
            let before = get(&path);
            new().save(&path).unwrap();
            assert!(!before.is_empty() && get(&path) == before, "{path:?}");
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    #[ignore = "needs root, to give files to other users"]
    fn privileged_saves_refuse_what_a_stranger_left_in_a_shared_folder() {
        let folder = folder_with_foreign_file();
        let [planted_file, own, link, dangling, chain] =
            ["index", "own", "link", "dangling", "chain"].map(|name| folder.path().join(name));
        old().save(&own).unwrap();
        for (target, path, owner) in [("own", &link, STRANGER), ("absent", &dangling, STRANGER), ("link", &chain, 0)] {
            symlink(target, path).and_then(|()| lchown(path, Some(owner), None)).unwrap();
        }
        set_mode(folder.path(), 0o1777);
        for path in [&planted_file, &link, &dangling, &chain] {
            let Err(Error::Io(error)) = new().save(path) else { panic!("{path:?} was written") };
            assert_eq!(error.kind(), std::io::ErrorKind::PermissionDenied);
        }
        assert_eq!((PackedInts::load(&own).unwrap().len(), names_in(folder.path()).len()), (3, 5));
        set_mode(folder.path(), 0o755);
        new().save(&chain).unwrap();
        assert_eq!(PackedInts::load(&own).unwrap().len(), new().len());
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
