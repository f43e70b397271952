//! The lock that makes one process the writer, and that the system frees when the process dies.
//!
//! The writer holds it exclusively. A reader shares it for a moment, and only when it finds a
//! commit half done: to learn that the writer is dead, and to keep the next one out meanwhile.

use std::fs::{File, TryLockError};
use std::time::Duration;
use std::{io, process, thread};

use super::folder::{Folder, Name};
use crate::error::{Error, Result};

/// How many milliseconds a new writer waits for readers that share the lock.
const PATIENCE: u32 = 10_000;

pub(super) struct Lock {
    file: File,
    process: u32,
}

impl Lock {
    /// Fails at once if there is another writer.
    pub(super) fn for_writer(folder: &Folder) -> Result<Self> {
        let (path, mut options) = (folder.path_of(Name::Lock), File::options());
        let file = options.read(true).write(true).create(true).open(&path);
        let file = file.map_err(Error::at(&path))?;
        for _ in 0..PATIENCE {
            match file.try_lock() {
                Ok(()) => return Ok(Self::new(file)),
                Err(TryLockError::Error(error)) => return Err(Error::at(&path)(error)),
                Err(TryLockError::WouldBlock) if file.try_lock_shared().is_err() => break,
                Err(TryLockError::WouldBlock) => file.unlock().map_err(Error::at(&path))?,
            }
            thread::sleep(Duration::from_millis(1));
        }
        Err(folder.refusal(
            io::ErrorKind::WouldBlock,
            "another writer has the lexicon open",
        ))
    }

    /// `None` while there is a writer.
    pub(super) fn for_reader(folder: &Folder) -> Option<Self> {
        let file = File::open(folder.path_of(Name::Lock)).ok()?;
        file.try_lock_shared().is_ok().then(|| Self::new(file))
    }

    fn new(file: File) -> Self {
        let process = process::id();
        Self { file, process }
    }

    /// Whether this process is a forked child of the one that took the lock.
    pub(super) fn is_inherited(&self) -> bool {
        self.process != process::id()
    }
}

impl Drop for Lock {
    /// Closing the file is not enough while a child has a copy of it.
    fn drop(&mut self) {
        if !self.is_inherited() {
            let _ = self.file.unlock();
        }
    }
}
