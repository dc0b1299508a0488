//! Who owns a file and who may use it. A file that replaces another must let nobody new in.
#![allow(unsafe_code)]

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Whether a stranger could have put `entry` in `folder` to catch what is written there. This is the rule of Linux's
/// `protected_symlinks` and `protected_regular`.
#[cfg(target_os = "linux")]
pub fn may_be_planted(entry: &Metadata, folder: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    const SHARED: u32 = libc::S_ISVTX | libc::S_IWOTH;
    // SAFETY: it takes no argument and cannot fail.
    let user = unsafe { libc::geteuid() };
    folder.mode() & SHARED == SHARED && ![user, folder.uid()].contains(&entry.uid())
}

#[cfg(not(target_os = "linux"))]
pub fn may_be_planted(_: &Metadata, _: &Metadata) -> bool {
    false
}

/// Gives `file`, which is private so far, the group, ACL, mode and owner of the `old` file at `path`. Where the process
/// may not do that, the mode is narrowed.
#[cfg(unix)]
pub fn inherit(file: &File, path: &Path, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let has_group = file.metadata()?.gid() == old.gid() || fchown(file, None, Some(old.gid())).is_ok();
    let (of_owner, of_all) = (old.mode() & 0o700, old.mode() & old.mode() >> 3 & 0o7);
    let mode = match acl::read(path) {
        // Also when the old file has none, since the new one may have got the folder's default ACL.
        Ok(acl) if has_group && acl::write(file, acl.as_deref()).is_ok() => old.mode() & 0o777,
        // With another group, people move between the classes "group" and "other". Each gets what both had.
        Ok(None) if acl::write(file, None).is_ok() => of_owner | of_all << 3 | of_all,
        // An ACL can shut out somebody whom the mode lets in.
        _ => of_owner,
    };
    file.set_permissions(PermissionsExt::from_mode(mode))?;
    // Only a privileged process can give a file away. Any other becomes the owner of data that it holds anyway.
    let _ = fchown(file, Some(old.uid()), None);
    Ok(())
}

#[cfg(not(unix))]
pub fn inherit(file: &File, _: &Path, old: &Metadata) -> io::Result<()> {
    file.set_permissions(old.permissions())
}

/// POSIX access control lists, which Linux keeps in an extended attribute.
#[cfg(target_os = "linux")]
mod acl {
    use super::{File, Path, io};
    use std::ffi::{CStr, CString};
    use std::os::fd::AsRawFd;
    use std::os::unix::ffi::OsStrExt;

    const NAME: &CStr = c"system.posix_acl_access";
    /// The kernel's limit for any attribute.
    const MAX_LEN: usize = 1 << 16;

    /// The outcome of a call. It is `None` if the file has no ACL, or its file system has none at all.
    fn outcome(returned: isize) -> io::Result<Option<usize>> {
        let error = io::Error::last_os_error();
        match usize::try_from(returned) {
            Ok(len) => Ok(Some(len)),
            Err(_) if matches!(error.raw_os_error(), Some(libc::ENODATA | libc::ENOTSUP)) => Ok(None),
            Err(_) => Err(error),
        }
    }

    pub fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
        let (path, mut acl) = (CString::new(path.as_os_str().as_bytes())?, vec![0u8; MAX_LEN]);
        // SAFETY: both strings end in a zero, and the buffer has the length that is passed.
        let len = unsafe { libc::lgetxattr(path.as_ptr(), NAME.as_ptr(), acl.as_mut_ptr().cast(), acl.len()) };
        Ok(outcome(len)?.map(|len| acl[..len].to_vec()))
    }

    pub fn write(file: &File, acl: Option<&[u8]>) -> io::Result<()> {
        let Some(acl) = acl else {
            // SAFETY: the name ends in a zero.
            return outcome(unsafe { libc::fremovexattr(file.as_raw_fd(), NAME.as_ptr()) } as isize).map(drop);
        };
        // SAFETY: the name ends in a zero, and the value has the length that is passed.
        let status = unsafe { libc::fsetxattr(file.as_raw_fd(), NAME.as_ptr(), acl.as_ptr().cast(), acl.len(), 0) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}

/// Other systems keep their lists in other ways, and those are not carried over.
#[cfg(all(unix, not(target_os = "linux")))]
mod acl {
    use super::{File, Path, io};

    pub fn read(_: &Path) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub fn write(_: &File, _: Option<&[u8]>) -> io::Result<()> {
        Ok(())
    }
}
