//! The first bytes of an archive, and the encryption of all the others.

use std::io::{self, BufReader, Read, Write};

use age::secrecy::SecretString;
use age::stream::{StreamReader, StreamWriter};
use age::{DecryptError, scrypt};

use super::into_io;
use crate::error::{Error, Result};

const MAGIC: [u8; 8] = *b"\x89DPACK\r\n";
const VERSION: u8 = 1;
/// The magic number, the version, and whether the rest is encrypted.
pub(super) const PRELUDE_LEN: usize = MAGIC.len() + 2;

/// scrypt takes 2^this KiB. Left to itself, age would choose by the speed of the packing
/// machine, and a slower one could refuse the archive.
const WORK_FACTOR: u8 = 18;
const MAX_WORK_FACTOR: u8 = 20;
/// Far more than the header of a passphrase needs. age itself sets no limit.
const MAX_AGE_HEADER_LEN: u64 = 1024;

/// Whether a file that starts with these bytes is an archive. Eight bytes are enough.
///
/// ```
/// assert!(!dictc::archive::is_archive(b"plain text"));
/// ```
pub fn is_archive(start: &[u8]) -> bool {
    start.starts_with(&MAGIC)
}

/// Reads the prelude, and returns whether what follows is encrypted.
pub(super) fn read_prelude(input: impl Read) -> Result<bool> {
    let mut prelude = Vec::new();
    input.take(PRELUDE_LEN as u64).read_to_end(&mut prelude)?;
    match *prelude.strip_prefix(&MAGIC).ok_or(Error::NotAnArchive)? {
        [VERSION, encrypted @ (0 | 1)] => Ok(encrypted == 1),
        [found, _] if found > VERSION => Err(Error::NewerVersion {
            found: found.into(),
            supported: VERSION.into(),
            unknown: None,
        }),
        [_, _] => Err(Error::damaged("the archive's header is invalid")),
        _ => Err(Error::Truncated {
            expected: PRELUDE_LEN as u64,
            found: prelude.len() as u64,
        }),
    }
}

/// Where the bytes after the prelude go.
pub(super) enum Sink<W> {
    Clear(W),
    Encrypted(StreamWriter<W>),
}

impl<W: Write> Sink<W> {
    pub(super) fn new(mut out: W, password: Option<SecretString>) -> io::Result<Self> {
        out.write_all(&MAGIC)?;
        out.write_all(&[VERSION, password.is_some().into()])?;
        let Some(password) = password else {
            return Ok(Self::Clear(out));
        };
        let mut recipient = scrypt::Recipient::new(password);
        recipient.set_work_factor(WORK_FACTOR);
        age::Encryptor::with_recipients(std::iter::once(&recipient as _))
            .map_err(io::Error::other)?
            .wrap_output(out)
            .map(Self::Encrypted)
    }

    pub(super) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Clear(out) => out.write_all(bytes),
            Self::Encrypted(out) => out.write_all(bytes),
        }
    }

    pub(super) fn finish(self) -> io::Result<W> {
        let mut out = match self {
            Self::Clear(out) => out,
            Self::Encrypted(out) => out.finish()?,
        };
        out.flush().map(|()| out)
    }
}

/// Checks `password` against the age header at the start of `input`, and decrypts what follows.
pub(super) fn decrypt<R: Read>(input: R, password: &str) -> Result<impl Read + use<R>> {
    let mut input = input.take(MAX_AGE_HEADER_LEN);
    let mut start = Vec::new();
    input.read_to_end(&mut start)?;
    // Parsing the start alone first keeps a header without an end from being read whole.
    let bad_header = || Error::damaged("the encryption header is invalid or cut short");
    age::Decryptor::new_buffered(&start[..]).map_err(|_| bad_header())?;

    let mut identity = scrypt::Identity::new(password.into());
    identity.set_max_work_factor(MAX_WORK_FACTOR);
    let whole = BufReader::new(io::Cursor::new(start).chain(input.into_inner()));
    age::Decryptor::new_buffered(whole)
        .and_then(|decryptor| decryptor.decrypt(std::iter::once(&identity as _)))
        .map(Decrypted)
        .map_err(|error| match error {
            DecryptError::DecryptionFailed => Error::WrongPassword,
            _ => bad_header(),
        })
}

/// Reports what age refuses to decrypt as damage.
struct Decrypted<R>(StreamReader<R>);

impl<R: Read> Read for Decrypted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
                into_io(Error::damaged("the encrypted data is altered or cut short"))
            }
            _ => error,
        })
    }
}
