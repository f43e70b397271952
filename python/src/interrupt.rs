//! Long calls without the GIL, which Ctrl-C stops.
//!
//! The library has no way to cancel a call, and Python runs signal handlers on its main thread
//! only. So the work gets a thread of its own, and the caller watches for signals. After one, the
//! caller returns at once, and the work unwinds when it next reads a row or writes.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// Too short for a person to notice.
pub const PATIENCE: Duration = Duration::from_millis(50);

/// Runs Python's signal handlers, from code that has released the GIL. A daemon thread may still be
/// here while Python exits, and then there is nothing to run.
pub fn check_signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// Tells work whether its caller has left.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Ends the work if it has. Unlike a panic, this prints nothing.
    #[inline]
    pub fn check(&self) {
        if self.0.load(Relaxed) {
            panic::resume_unwind(Box::new(()));
        }
    }
}

pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, receiver)) = (Stop::default(), channel());
    let flag = stop.0.clone();
    thread::Builder::new().spawn(move || sender.send(work(&stop)).is_ok())?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => {
                    check_signals().inspect_err(|_| flag.store(true, Relaxed))?
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("dictc failed; this is a bug"));
                }
            }
        }
    })
}

/// Lends `out` to `work`, and takes it back even from work that is interrupted. So an unfinished
/// file is removed before the caller goes on, or exits.
pub fn writing<W: Write + Send + 'static, T: Send + 'static>(
    py: Python<'_>,
    out: W,
    work: impl FnOnce(&Stop, &mut dyn Write) -> dictc::Result<T> + Send + 'static,
) -> PyResult<(W, dictc::Result<T>)> {
    let loan = Loan(Arc::new(Mutex::new(Some(out))));
    let lent = Loan(loan.0.clone());
    let result = interruptibly(py, move |stop| {
        let mut out = io::BufWriter::new(lent);
        Ok(work(stop, &mut out).and_then(|done| Ok(out.flush().map(|()| done)?)))
    });
    let out = loan.lock().take().expect("only the lender takes it");
    Ok((out, result?))
}

struct Loan<W>(Arc<Mutex<Option<W>>>);

impl<W> Loan<W> {
    fn lock(&self) -> MutexGuard<'_, Option<W>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<W: Write> Write for Loan<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut out = self.lock();
        out.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().as_mut().map_or(Ok(()), W::flush)
    }
}
