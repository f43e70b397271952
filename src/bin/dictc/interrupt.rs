//! Removing temporary files when the command is interrupted, since a signal runs no destructors.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

static TEMPORARY_PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While this lives, Ctrl-C, a hangup or a request to terminate removes a temporary file or folder.
pub struct Cleanup(PathBuf);

impl Cleanup {
    /// Runs `create` and registers what it made, with no gap for a signal to fall into.
    pub fn register<T>(
        create: impl FnOnce() -> io::Result<T>,
        path_of: fn(&T) -> &Path,
    ) -> io::Result<(T, Self)> {
        static WATCH: Once = Once::new();
        WATCH.call_once(watch_signals);

        let mut paths = temporary_paths();
        let created = create()?;
        let path = path_of(&created).to_owned();
        paths.push(path.clone());
        Ok((created, Self(path)))
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        temporary_paths().retain(|path| *path != self.0);
    }
}

/// Runs a short step that must happen entirely or not at all. It must not create or drop a
/// [`Cleanup`].
pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    let _signals_wait = temporary_paths();
    step()
}

fn temporary_paths() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_PATHS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn watch_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    use std::fs;

    // Catching SIGXFSZ turns a file size limit into an ordinary failed write.
    let watched = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ];
    let watched = watched.into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(watched) else {
        return;
    };
    std::thread::spawn(move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let paths = temporary_paths();
            for path in paths.iter() {
                let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
            }
            // Dying of the signal itself tells a calling shell to stop its script too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// Whether our parent wants `signal` ignored, as `nohup` does, and a shell for a background job.
#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn watch_signals() {}
