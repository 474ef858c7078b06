//! Writes a file whole or not at all, through a temporary file that gets its name last.

use super::unnamed_file;
use crate::interrupt;
use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

const BUFFER_BYTES: usize = 1 << 16;

/// Writes to the temporary file. It can seek, which a WAV header needs.
pub type TempWriter<'a> = BufWriter<&'a mut File>;

/// What is at a path.
enum Existing {
    Nothing,
    File(Permissions),
    /// A device or a named pipe.
    Stream,
}

/// A path to write to, and what is there now.
pub struct Target<'a> {
    path: &'a Path,
    existing: Existing,
}

impl<'a> Target<'a> {
    pub fn at(path: &'a Path) -> Self {
        // Windows gives no metadata for a device.
        let is_device =
            cfg!(windows) && std::path::absolute(path).is_ok_and(|path| is_windows_device(&path));
        let existing = if is_device {
            Existing::Stream
        } else {
            match fs::metadata(path) {
                Ok(found) if found.is_file() => Existing::File(found.permissions()),
                Ok(_) => Existing::Stream,
                Err(_) => Existing::Nothing,
            }
        };
        Self { path, existing }
    }

    pub fn exists(&self) -> bool {
        !matches!(self.existing, Existing::Nothing)
    }

    /// Whether it is a device or a named pipe, which is written to and never replaced.
    pub fn is_stream(&self) -> bool {
        matches!(self.existing, Existing::Stream)
    }

    /// Calls `fill` on a temporary file, and puts that at the path. Returns its size in bytes.
    ///
    /// There is no fsync: it would take most of a large build's time, and outputs can be made again.
    pub fn write(&self, fill: impl FnOnce(&mut TempWriter) -> io::Result<()>) -> io::Result<u64> {
        match &self.existing {
            Existing::Nothing => create(self.path, fill),
            Existing::Stream => {
                write_stream(&mut File::options().write(true).open(self.path)?, fill)
            }
            // Replace the target of a symbolic link, and not the link.
            Existing::File(permissions) => write_and_rename(
                &fs::canonicalize(self.path)?,
                Some(permissions.clone()),
                fill,
            ),
        }
    }
}

/// Whether an absolute path of Windows is in its device namespace, as `NUL`, `COM3` and named pipes
/// are. That namespace also has the drives, with their ordinary files.
fn is_windows_device(absolute: &Path) -> bool {
    let text = absolute.to_string_lossy();
    (text.strip_prefix(r"\\.\")).is_some_and(|name| !name.contains(r":\"))
}

/// Writes a file that does not exist yet. It is unnamed until it is whole, if the system allows.
fn create(path: &Path, fill: impl FnOnce(&mut TempWriter) -> io::Result<()>) -> io::Result<u64> {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
    let Ok(mut file) = unnamed_file::create(folder.unwrap_or(Path::new("."))) else {
        return write_and_rename(path, None, fill);
    };
    let size = fill_file(&mut file, fill)?;
    if unnamed_file::link(&file, path).is_ok() {
        return Ok(size);
    }
    // Something has the name after all, or the system cannot link the file.
    file.rewind()?;
    write_and_rename(path, None, |writer| io::copy(&mut file, writer).map(drop))
}

/// Writes a file under a temporary name, and renames it over anything at `path`. Creates its folder.
fn write_and_rename(
    path: &Path,
    permissions: Option<Permissions>,
    fill: impl FnOnce(&mut TempWriter) -> io::Result<()>,
) -> io::Result<u64> {
    let path = std::path::absolute(path)?;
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
    if let Some(permissions) = permissions {
        temporary.as_file().set_permissions(permissions)?;
    }
    temporary.into_temp_path().persist(&path)?;
    Ok(size)
}

/// Like [`Target::write`], for a stream. Nothing reaches `out` unless `fill` succeeds.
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
    fn the_devices_of_windows_are_told_from_its_files() {
        for device in [r"\\.\NUL", r"\\.\COM3", r"\\.\pipe\music"] {
            assert!(is_windows_device(device.as_ref()), "{device}");
        }
        for file in [r"C:\null.wav", r"\\.\C:\a.wav", r"\\?\C:\a.wav"] {
            assert!(!is_windows_device(file.as_ref()), "{file}");
        }
    }

    #[test]
    fn a_failure_halfway_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tune.wav");
        fs::write(&path, "old").unwrap();

        let outcome = Target::at(&path).write(|writer| {
            writer.write_all(&[1; 3 * BUFFER_BYTES])?;
            Err(io::ErrorKind::StorageFull.into())
        });

        assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_new_file_appears_only_when_it_is_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tune.wav");
        let write = |outcome: io::Result<()>| {
            Target::at(&path).write(|writer| {
                writer.write_all(&[1; 3 * BUFFER_BYTES])?;
                assert!(!path.exists());
                outcome
            })
        };

        assert!(write(Err(io::ErrorKind::StorageFull.into())).is_err());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);

        assert_eq!(write(Ok(())).unwrap(), 3 * BUFFER_BYTES as u64);
        assert_eq!(fs::read(&path).unwrap(), [1; 3 * BUFFER_BYTES]);
    }

    #[test]
    fn a_file_that_takes_the_name_meanwhile_is_replaced_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tune.wav");

        let outcome = Target::at(&path).write(|writer| {
            fs::write(&path, "from another program")?;
            writer.write_all(b"new")
        });

        assert_eq!(outcome.unwrap(), 3);
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
