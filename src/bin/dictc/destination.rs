//! Writing files so that nothing is lost: the old file stays whole until the new one is.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use dictc::{AtomicFile, Error};
use same_file::Handle;

use crate::interrupt::{self, Cleanup};

const STDOUT: u32 = 1;

/// Whether a path given by the user stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub fn input_name(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Whether writing to `path` would replace a file that has something in it.
pub fn is_taken(path: &Path) -> bool {
    descriptor(path).is_none() && old_file(path).is_some_and(|old| old.len() > 0)
}

fn old_file(path: &Path) -> Option<fs::Metadata> {
    let old = resolve(path).and_then(fs::metadata).ok()?;
    (old.is_file() && !is_standard_stream(path)).then_some(old)
}

/// `path`, and then each place that a chain of symbolic links leads to.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// Linux's limit, past which it reports a loop.
    const MAX_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(std::path::absolute(path).ok(), next).take(MAX_LINKS)
}

/// The number of the open stream that `path` is a name for, as `/dev/stdout` is for 1.
fn descriptor(path: &Path) -> Option<u32> {
    if is_standard_stream(path) {
        return Some(STDOUT);
    }
    let tables = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    let tables = tables.map(|table| fs::canonicalize(table).ok());
    links(path).find_map(|link| {
        let number = link.file_name()?.to_str()?.parse().ok()?;
        let folder = fs::canonicalize(link.parent()?).ok()?;
        tables.contains(&Some(folder)).then_some(number)
    })
}

/// The file that writing to `path` would reach, once its missing folders exist. A symbolic link
/// stays, and the file that it points to is replaced.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut resolved = PathBuf::new();
    let last = links(path).last().ok_or(io::ErrorKind::InvalidInput)?;
    for component in last.components() {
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
    let Some(Ok(target)) = old_file(output).map(|_| resolve(output).and_then(Handle::from_path))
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

/// Asks on the terminal whether to replace `path`. Fails on a no, or if there is no terminal.
#[cfg(feature = "archive")]
pub fn ask_to_replace(path: &Path) -> Result<()> {
    if io::stdin().is_terminal() && io::stderr().is_terminal() {
        let name = crate::escape::Escaped(path.as_os_str().as_encoded_bytes());
        write!(io::stderr(), "Replace {name}? [y/N] ")?;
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

type Create = fn(&Path) -> io::Result<AtomicFile>;

enum Sink {
    Staged(Staged),
    /// An open stream, a pipe or a device: renaming over these would destroy them.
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
        Self::open(path, |path| AtomicFile::create(path))
    }

    /// Like [`create`](Self::create), for a file that only its owner may read.
    #[cfg(feature = "archive")]
    pub fn create_private(path: &Path) -> Result<Self> {
        Self::open(path, |path| AtomicFile::create_private(path))
    }

    fn open(path: &Path, create: Create) -> Result<Self> {
        let sink = Sink::open(path, create).with_context(|| cannot_write(path))?;
        let path = path.to_owned();
        Ok(Self { path, sink })
    }

    /// Finds out before long work whether `path` can be written, and keeps nothing open.
    pub fn probe(path: &Path) -> Result<()> {
        // Opening a named pipe and closing it again would end its reader.
        let is_special = fs::metadata(path).is_ok_and(|old| is_pipe_or_device(&old));
        if !is_special || descriptor(path) == Some(STDOUT) {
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
    fn open(path: &Path, create: Create) -> Result<Self> {
        let descriptor = descriptor(path);
        if descriptor == Some(STDOUT) {
            ensure!(!io::stdout().is_terminal(), "it is a terminal");
            return Ok(Self::Direct(Box::new(io::stdout())));
        }
        if descriptor.is_some() {
            // Whoever opened the stream has emptied its file, or means it to grow.
            let stream = File::options().append(true).open(path)?;
            return Ok(Self::Direct(Box::new(stream)));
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
        let (file, cleanup) = Cleanup::register(|| create(&target), AtomicFile::temporary_path)?;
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

/// Renames several files into place, without letting Ctrl-C come between them.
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

/// Names `path` in an error of the library's, if it came from the output that it was given.
pub fn explain(error: Error, path: &Path) -> anyhow::Error {
    match error {
        Error::Io(error) => anyhow::Error::new(error).context(cannot_write(path)),
        error => error.into(),
    }
}

/// The context for any failure to write `path`.
pub fn cannot_write(path: &Path) -> String {
    if is_standard_stream(path) {
        "cannot write to standard output".to_owned()
    } else {
        format!("cannot write {}", path.display())
    }
}
