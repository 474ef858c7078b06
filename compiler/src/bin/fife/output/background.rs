//! Writes a large file on a second thread, so that rendering does not wait for the system's copying.

use std::io::{self, Seek, SeekFrom, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::{mem, thread};

/// Large enough that the threads seldom wake each other, and small enough to stay in the cache.
const CHUNK_BYTES: usize = 1 << 17;
/// The most chunks that wait to be written.
const MAX_QUEUED_CHUNKS: usize = 4;

/// Bytes, and their offset in the file.
struct Chunk {
    offset: u64,
    bytes: Vec<u8>,
}

/// Collects bytes into chunks, and sends them to the writing thread.
pub struct BackgroundWriter {
    chunk: Chunk,
    /// The end of the furthest chunk that was sent.
    end: u64,
    full: SyncSender<Chunk>,
    /// Buffers that have been written, and can be filled again.
    empty: Receiver<Vec<u8>>,
}

/// Calls `fill`, and writes its output to `file`, which must be empty. An error of the file takes
/// precedence over one of `fill`, which it causes.
pub fn write_in_background(
    file: &mut (impl Write + Seek + Send),
    fill: impl FnOnce(&mut BackgroundWriter) -> io::Result<()>,
) -> io::Result<()> {
    let (full, chunks) = mpsc::sync_channel::<Chunk>(MAX_QUEUED_CHUNKS);
    let (written, empty) = mpsc::channel();
    thread::scope(|scope| {
        let writing = thread::Builder::new().spawn_scoped(scope, move || {
            for Chunk { offset, mut bytes } in chunks {
                file.seek(SeekFrom::Start(offset))?;
                file.write_all(&bytes)?;
                bytes.clear();
                _ = written.send(bytes);
            }
            io::Result::Ok(())
        })?;
        let mut writer = BackgroundWriter {
            chunk: Chunk {
                offset: 0,
                bytes: Vec::with_capacity(CHUNK_BYTES),
            },
            end: 0,
            full,
            empty,
        };
        let filled = fill(&mut writer).and_then(|()| writer.flush());
        // Closing the channel ends the thread.
        drop(writer);
        let outcome = (writing.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        outcome.and(filled)
    })
}

impl Write for BackgroundWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.chunk.bytes.len() == CHUNK_BYTES {
            self.flush()?;
        }
        let taken = bytes.len().min(CHUNK_BYTES - self.chunk.bytes.len());
        self.chunk.bytes.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    /// Sends the bytes so far to the thread, and does not wait for them to be written.
    fn flush(&mut self) -> io::Result<()> {
        if self.chunk.bytes.is_empty() {
            return Ok(());
        }
        let offset = self.chunk.offset + self.chunk.bytes.len() as u64;
        let bytes = (self.empty.try_recv()).unwrap_or_else(|_| Vec::with_capacity(CHUNK_BYTES));
        self.end = self.end.max(offset);
        let chunk = mem::replace(&mut self.chunk, Chunk { offset, bytes });
        (self.full.send(chunk)).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Seek for BackgroundWriter {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        let offset = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(change) => self.end.checked_add_signed(change),
            SeekFrom::Current(change) => self.chunk.offset.checked_add_signed(change),
        };
        self.chunk.offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.chunk.offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Cursor;

    /// Writes several chunks, patches the start, and appends, as a WAV file with a loop does.
    fn fill(out: &mut (impl Write + Seek)) -> io::Result<()> {
        for block in 0..200 {
            out.write_all(&[block; 5_001])?;
        }
        out.seek(SeekFrom::Start(4))?;
        out.write_all(b"size")?;
        out.seek(SeekFrom::End(0))?;
        let end = out.stream_position()?;
        out.write_all(&end.to_le_bytes())
    }

    #[test]
    fn the_file_is_as_if_written_directly() {
        let (mut direct, mut indirect) = (Cursor::new(Vec::new()), Cursor::new(Vec::new()));
        fill(&mut direct).unwrap();
        write_in_background(&mut indirect, fill).unwrap();
        assert!(direct.get_ref() == indirect.get_ref());
    }

    #[test]
    fn the_error_of_a_full_disk_is_returned() {
        for room in [10, 1_000_203] {
            let mut small = Cursor::new(vec![0; room].into_boxed_slice());
            let error = write_in_background(&mut small, fill).unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::WriteZero);
        }
    }
}
