//! Turning errors and panics into a status and this thread's message.

use std::any::Any;
use std::cell::Cell;
use std::ffi::{CStr, CString, c_char};
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dictc::Error;

use dictc_status::*;

/// How a call ended. A later release may add kinds of failure.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum dictc_status {
    DICTC_OK = 0,
    /// There is no such term, ID or column, or a cursor has no more terms.
    DICTC_NOT_FOUND = 1,
    /// The caller's buffer is too small. The call has stored the size that it needs.
    DICTC_TOO_SMALL = 2,
    /// A pointer is NULL, or an option, pattern, term or value cannot be used.
    DICTC_INVALID_ARGUMENT = 3,
    /// Reading or writing failed.
    DICTC_IO_ERROR = 4,
    /// The bytes are damaged, cut short, or not dictc's at all.
    DICTC_DAMAGED = 5,
    /// The file needs a later release.
    DICTC_TOO_NEW = 6,
    /// A bug in dictc. A handle that the call could change is then fit only to be freed.
    DICTC_INTERNAL_ERROR = 7,
    /// The lexicon has another writer.
    DICTC_LOCKED = 8,
}

thread_local! {
    /// Points to a static string or into `OWNED`, so that a miss allocates nothing.
    static MESSAGE: Cell<*const c_char> = const { Cell::new(c"".as_ptr()) };
    static OWNED: Cell<Option<Owned>> = const { Cell::new(None) };
}

struct Owned(CString);

impl Drop for Owned {
    /// C's own destructors may still ask for the message while the thread ends.
    fn drop(&mut self) {
        MESSAGE.set(c"the thread is ending, and its message is gone".as_ptr());
    }
}

/// Why this thread's last call that did not return DICTC_OK failed, in UTF-8; "" if none has.
/// The text is valid until the next such call on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_last_error() -> *const c_char {
    MESSAGE.get()
}

/// A status other than `DICTC_OK`, whose message has been stored.
pub(crate) struct Failure(dictc_status);

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    #[cold]
    pub(crate) fn new(status: dictc_status, message: &str) -> Self {
        let message = Owned(CString::new(message.replace('\0', "\\0")).unwrap_or_default());
        _ = OWNED.try_with(|owned| {
            let start = message.0.as_ptr();
            owned.set(Some(message));
            MESSAGE.set(start);
        });
        Self(status)
    }

    pub(crate) fn invalid(message: &str) -> Self {
        Self::new(DICTC_INVALID_ARGUMENT, message)
    }

    pub(crate) fn not_found(message: &'static CStr) -> Self {
        MESSAGE.set(message.as_ptr());
        Self(DICTC_NOT_FOUND)
    }

    pub(crate) fn no_term() -> Self {
        Self::not_found(c"there is no such term")
    }

    pub(crate) fn no_id() -> Self {
        Self::not_found(c"no term has this ID")
    }

    #[cold]
    pub(crate) fn too_small(needed: usize, capacity: usize) -> Self {
        let message = format!("the answer needs a capacity of {needed}, not {capacity}");
        Self::new(DICTC_TOO_SMALL, &message)
    }

    #[cold]
    fn panicked(panic: Box<dyn Any + Send>) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
        Self::new(DICTC_INTERNAL_ERROR, &format!("a bug in dictc: {text}"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match &error {
            Error::NoSuchColumn { .. } => DICTC_NOT_FOUND,
            Error::File { error, .. } if error.kind() == ErrorKind::WouldBlock => DICTC_LOCKED,
            Error::File { .. } | Error::Io(_) => DICTC_IO_ERROR,
            Error::NotADictionary | Error::Truncated { .. } | Error::Damaged { .. } => {
                DICTC_DAMAGED
            }
            Error::NewerVersion { .. } => DICTC_TOO_NEW,
            _ => DICTC_INVALID_ARGUMENT,
        };
        Self::new(status, &error.to_string())
    }
}

/// Runs the body of a function for C.
#[inline(always)]
pub(crate) fn guard(body: impl FnOnce() -> Result) -> dictc_status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => DICTC_OK,
        Ok(Err(failure)) => failure.0,
        Err(panic) => Failure::panicked(panic).0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> &'static str {
        unsafe { CStr::from_ptr(dictc_last_error()) }
            .to_str()
            .unwrap()
    }

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(guard(|| panic!("fixed")), DICTC_INTERNAL_ERROR);
        assert_eq!(last_error(), "a bug in dictc: fixed");
        let nul = '\0';
        assert_eq!(guard(|| panic!("a{nul}b")), DICTC_INTERNAL_ERROR);
        assert_eq!(last_error(), "a bug in dictc: a\\0b");
    }
}
