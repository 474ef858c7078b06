//! Files that have no name until they are whole: Linux's `O_TMPFILE`.
//!
//! Such a file changes its folder once, where a temporary name and a rename change it three times.
//! It also leaves nothing behind if the process is killed.

use std::fs::File;
use std::io;
use std::path::Path;

/// Creates an unnamed file in `folder`, for reading and writing. Not every file system can.
#[cfg(target_os = "linux")]
pub fn create(folder: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags};
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    // The umask applies to this mode, as it does for any new file.
    Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into())
}

/// Gives `file` the name `path`. Fails if that name is taken.
#[cfg(target_os = "linux")]
pub fn link(file: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;
    // Before Linux 6.10 the direct way needs a privilege, and the way through /proc does not.
    let linked = linkat(file, "", CWD, path, AtFlags::EMPTY_PATH).or_else(|_| {
        let open_file = format!("/proc/self/fd/{}", file.as_raw_fd());
        linkat(CWD, open_file, CWD, path, AtFlags::SYMLINK_FOLLOW)
    });
    Ok(linked?)
}

#[cfg(not(target_os = "linux"))]
pub fn create(_folder: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(not(target_os = "linux"))]
pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
