//! Writes a file whole or not at all, through a temporary file and a rename.

use crate::interrupt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

const BUFFER_BYTES: usize = 1 << 16;

/// Writes to the temporary file. It can seek, which a WAV header needs.
pub type TempWriter<'a> = BufWriter<&'a mut File>;

/// Calls `fill` on a temporary file, and renames that to `path`. Returns its size in bytes.
///
/// There is no fsync: it would take most of a large build's time, and outputs can be made again.
pub fn write(path: &Path, fill: impl FnOnce(&mut TempWriter) -> io::Result<()>) -> io::Result<u64> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or a named pipe is written to, and never replaced.
        return write_stream(&mut File::options().write(true).open(path)?, fill);
    }
    // Replace the target of a symbolic link, and not the link.
    let path = if existing.is_some() {
        fs::canonicalize(path)
    } else {
        std::path::absolute(path)
    }?;
    let folder = path.parent().unwrap_or(&path);
    if !folder.is_dir() {
        fs::create_dir_all(folder)?;
    }

    // `make_in` leaves the permissions to the umask, where `tempfile_in` would make it private.
    let mut listed = interrupt::temporary_files();
    let mut temporary = (tempfile::Builder::new().prefix(".fife-").suffix(".tmp"))
        .make_in(folder, |path| File::create_new(path))?;
    listed.insert(temporary.path().to_owned());
    drop(listed);
    let size = fill_file(temporary.as_file_mut(), fill)?;
    if let Some(existing) = existing {
        temporary
            .as_file()
            .set_permissions(existing.permissions())?;
    }
    temporary.into_temp_path().persist(&path)?;
    Ok(size)
}

/// Like [`write`], for a stream. Nothing reaches `out` unless `fill` succeeds.
pub fn write_stream(
    out: &mut impl Write,
    fill: impl FnOnce(&mut TempWriter) -> io::Result<()>,
) -> io::Result<u64> {
    let mut temporary = tempfile::tempfile()?;
    let size = fill_file(&mut temporary, fill)?;
    temporary.rewind()?;
    io::copy(&mut temporary, out)?;
    out.flush()?;
    Ok(size)
}

/// Calls `fill` through a buffer, and returns the size of the file.
fn fill_file(
    file: &mut File,
    fill: impl FnOnce(&mut TempWriter) -> io::Result<()>,
) -> io::Result<u64> {
    let mut writer = BufWriter::with_capacity(BUFFER_BYTES, file);
    fill(&mut writer)?;
    Ok(writer
        .into_inner()
        .map_err(io::IntoInnerError::into_error)?
        .metadata()?
        .len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_halfway_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tune.wav");
        fs::write(&path, "old").unwrap();

        let outcome = write(&path, |writer| {
            writer.write_all(&[1; 3 * BUFFER_BYTES])?;
            Err(io::ErrorKind::StorageFull.into())
        });

        assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
