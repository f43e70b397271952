//! One process's connection to a remote dictionary, behind blocking calls.

use std::ops::Range;
use std::pin::pin;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::{io, mem, process};

use dictc::Error;
use dictc::remote::{Address, ReadRange, RemoteDictionary, RemoteOptions, StoredObject};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tokio::runtime::{self, Runtime};

use crate::error::raise_at;
use crate::interrupt::{PATIENCE, check_signals};

pub enum Place {
    Url(Address),
    /// An object with the methods `size()` and `read(start, len)`.
    File(Arc<Py<PyAny>>),
}

/// Where a dictionary is, and the link to it that was last made.
pub struct Origin {
    place: Place,
    options: RemoteOptions,
    /// Locked only with the GIL, so never at a fork.
    link: Mutex<Arc<Link>>,
}

impl Origin {
    pub fn open(py: Python<'_>, place: Place, options: RemoteOptions) -> PyResult<Self> {
        let link = Mutex::new(Arc::new(py.detach(|| Link::open(&place, &options))?));
        Ok(Self {
            place,
            options,
            link,
        })
    }

    /// This process's link. A forked child makes its own, since sockets cannot be shared.
    pub fn link(&self, py: Python<'_>) -> PyResult<Arc<Link>> {
        let last = || self.link.lock().unwrap_or_else(PoisonError::into_inner);
        let old = last().clone();
        if old.is_own() {
            return Ok(old);
        }
        let new = Arc::new(py.detach(|| Link::open(&self.place, &self.options))?);
        if new.checksum != old.checksum {
            return Err(raise_at(&new.name, Error::Replaced));
        }
        *last() = new.clone();
        Ok(new)
    }
}

pub struct Link {
    pub dict: RemoteDictionary,
    /// The place, without any secret.
    pub name: String,
    /// The file's last bytes, which are a checksum of all the rest.
    pub checksum: u64,
    process: u32,
    /// Taken only by `drop`.
    runtime: Option<Runtime>,
}

impl Link {
    fn open(place: &Place, options: &RemoteOptions) -> PyResult<Self> {
        let (name, reader) = match place {
            Place::Url(address) => {
                let unfit = |error| PyValueError::new_err(format!("{address}: {error}"));
                let object = StoredObject::at(address).map_err(unfit)?;
                (address.to_string(), Reader::Object(object))
            }
            Place::File(file) => ("the file object".into(), Reader::File(file.clone())),
        };
        let checksum = OnceLock::new();
        let source = Arc::new(Source { reader, checksum });
        let runtime = runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        match wait(&runtime, &name, options.open(source.clone())) {
            Ok(dict) => Ok(Self {
                dict,
                name,
                checksum: source.checksum.get().copied().unwrap_or_default(),
                process: process::id(),
                runtime: Some(runtime),
            }),
            Err(error) => {
                runtime.shutdown_background();
                Err(error)
            }
        }
    }

    /// Whether this process made it.
    pub fn is_own(&self) -> bool {
        self.process == process::id()
    }

    /// Call it without the GIL.
    pub fn wait<T>(&self, call: impl Future<Output = dictc::Result<T>>) -> PyResult<T> {
        let runtime = self.runtime.as_ref().expect("only `drop` takes it");
        wait(runtime, &self.name, call)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        match self.runtime.take() {
            // This does not wait for a name that is still being resolved.
            Some(runtime) if self.is_own() => runtime.shutdown_background(),
            // A child shares its parent's poller, and would take the parent's sockets out of it.
            runtime => mem::forget((runtime, self.dict.clone())),
        }
    }
}

fn wait<T>(
    runtime: &Runtime,
    name: &str,
    call: impl Future<Output = dictc::Result<T>>,
) -> PyResult<T> {
    let mut call = pin!(call);
    loop {
        match runtime.block_on(async { tokio::time::timeout(PATIENCE, &mut call).await }) {
            Ok(result) => return result.map_err(|error| failure(name, error)),
            Err(_) => check_signals()?,
        }
    }
}

fn failure(name: &str, error: Error) -> PyErr {
    match error {
        // What a file object raised stays as it is.
        Error::Io(error) if error.get_ref().is_some_and(|it| it.is::<PyErr>()) => error.into(),
        Error::Io(error) => io::Error::new(error.kind(), format!("{name}: {error}")).into(),
        _ => raise_at(name, error),
    }
}

struct Source {
    reader: Reader,
    checksum: OnceLock<u64>,
}

enum Reader {
    Object(StoredObject),
    File(Arc<Py<PyAny>>),
}

impl ReadRange for Source {
    async fn read(&self, bytes: Range<u64>) -> dictc::Result<Vec<u8>> {
        match &self.reader {
            Reader::Object(object) => object.read(bytes).await,
            Reader::File(file) => with_gil(|py| {
                let read = file.call_method1(py, "read", (bytes.start, bytes.end - bytes.start))?;
                Ok(read.extract::<PyBackedBytes>(py)?.to_vec())
            }),
        }
    }

    async fn read_end(&self, len: u64) -> dictc::Result<(u64, Vec<u8>)> {
        let (size, end) = match &self.reader {
            Reader::Object(object) => object.read_end(len).await?,
            Reader::File(file) => {
                let size: u64 = with_gil(|py| file.call_method0(py, "size")?.extract(py))?;
                (size, self.read(size.saturating_sub(len)..size).await?)
            }
        };
        let last = end.last_chunk().copied().unwrap_or_default();
        self.checksum.get_or_init(|| u64::from_le_bytes(last));
        Ok((size, end))
    }
}

fn with_gil<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> dictc::Result<T> {
    let result = Python::try_attach(call).ok_or_else(|| io::Error::other("Python is exiting"))?;
    Ok(result.map_err(io::Error::other)?)
}
