//! Writing files so that nothing is lost: the old file stays whole until the new one is.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use dictc::AtomicFile;
use same_file::Handle;

use crate::interrupt::{self, Cleanup};

/// Whether a path given by the user stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether writing to `path` would replace a file.
pub fn is_taken(path: &Path) -> bool {
    !is_standard_stream(path) && resolve(path).is_ok_and(|target| target.is_file())
}

/// The file that writing to `path` would reach, once its missing folders exist. A symbolic link
/// stays, and the file that it points to is replaced.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        if component == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(component);
            resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
        }
    }
    Ok(resolved)
}

/// Fails if `output` is one of the `inputs`, under whatever name.
pub fn protect_inputs(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Some(Ok(target)) = is_taken(output).then(|| resolve(output).and_then(Handle::from_path))
    else {
        return Ok(());
    };
    for input in inputs {
        let source = match input {
            input if is_standard_stream(input) => Handle::stdin(),
            input if input.is_file() => Handle::from_path(input),
            _ => continue,
        };
        ensure!(
            !source.is_ok_and(|source| source == target),
            "{} is also an input; name another output with -o",
            output.display()
        );
    }
    Ok(())
}

/// Gets leave to replace `path`, which exists: by asking on a terminal, and otherwise not at all.
#[cfg(feature = "archive")]
pub fn ask_to_replace(path: &Path) -> Result<()> {
    if io::stdin().is_terminal() && io::stderr().is_terminal() {
        write!(io::stderr(), "Replace {}? [y/N] ", path.display())?;
        let mut answer = String::new();
        io::stdin().read_line(&mut answer)?;
        if matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
            return Ok(());
        }
    }
    anyhow::bail!("{} exists; -y replaces it", path.display())
}

/// An unbuffered output that takes its name only when it is committed. Dropped or interrupted
/// before that, it leaves no file behind.
pub struct Destination {
    path: PathBuf,
    sink: Sink,
}

enum Sink {
    Staged(Staged),
    /// Standard output, a pipe or a device: renaming over these would destroy them.
    Direct(Box<dyn Write + Send>),
}

/// A temporary file beside the one that it will replace.
pub struct Staged {
    file: AtomicFile,
    target: PathBuf,
    cleanup: Cleanup,
}

impl Destination {
    /// Starts a file at `path`, creating its folder. `-` is standard output.
    pub fn create(path: &Path) -> Result<Self> {
        let sink = Sink::open(path).with_context(|| cannot_write(path))?;
        let path = path.to_owned();
        Ok(Self { path, sink })
    }

    /// Finds out before long work whether `path` can be written, and keeps nothing open.
    pub fn probe(path: &Path) -> Result<()> {
        // Opening a named pipe and closing it again would end its reader.
        if !fs::metadata(path).is_ok_and(|old| is_pipe_or_device(&old)) {
            Self::create(path)?;
        }
        Ok(())
    }

    /// Where the bytes lie until they are committed.
    #[cfg(feature = "archive")]
    pub fn temporary_path(&self) -> Option<&Path> {
        match &self.sink {
            Sink::Staged(staged) => Some(staged.file.temporary_path()),
            Sink::Direct(_) => None,
        }
    }

    /// Syncs the file and gives it its name.
    #[cfg(feature = "archive")]
    pub fn commit(self) -> Result<()> {
        commit_all(self.close()?)
    }

    /// Syncs and closes the file, for [`commit_all`] to name later.
    pub fn close(self) -> Result<Option<Staged>> {
        match self.sink {
            Sink::Staged(mut staged) => staged.file.close().map(|()| Some(staged)),
            Sink::Direct(mut out) => out.flush().map(|()| None),
        }
        .with_context(|| cannot_write(&self.path))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Staged(staged) => staged.file.write(bytes),
            Sink::Direct(out) => out.write(bytes),
        }
    }

    /// Does nothing: closing flushes.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sink {
    fn open(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            ensure!(!io::stdout().is_terminal(), "it is a terminal");
            return Ok(Self::Direct(Box::new(io::stdout())));
        }
        let target = resolve(path)?;
        let existing = fs::metadata(&target).ok();
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        ensure!(!names_folder && !target.is_dir(), "it is a folder");
        if existing.as_ref().is_some_and(is_pipe_or_device) {
            let device = File::options().write(true).open(&target)?;
            return Ok(Self::Direct(Box::new(device)));
        }

        let folder = target.parent().context("it is a folder")?;
        fs::create_dir_all(folder)?;
        let create = || AtomicFile::create(&target);
        let (file, cleanup) = Cleanup::register(create, AtomicFile::temporary_path)?;
        Ok(Self::Staged(Staged {
            file,
            target,
            cleanup,
        }))
    }
}

fn is_pipe_or_device(file: &fs::Metadata) -> bool {
    !file.is_file() && !file.is_dir()
}

/// Names files that belong together, without letting Ctrl-C come between them.
pub fn commit_all(files: impl IntoIterator<Item = Staged>) -> Result<()> {
    let (renames, _cleanups): (Vec<_>, Vec<_>) = files
        .into_iter()
        .map(|staged| ((staged.file, staged.target), staged.cleanup))
        .unzip();
    interrupt::uninterrupted(|| {
        for (file, target) in renames {
            file.commit().with_context(|| cannot_write(&target))?;
        }
        Ok(())
    })
}

/// The context for any failure to write `path`.
pub fn cannot_write(path: &Path) -> String {
    if is_standard_stream(path) {
        "cannot write to standard output".to_owned()
    } else {
        format!("cannot write {}", path.display())
    }
}
