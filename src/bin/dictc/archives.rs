//! What the commands for archives share: opening one, and getting its password.

use std::env::{self, VarError};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use dictc::archive::Archive;
use indicatif::ProgressBar;

use crate::destination::{input_name, is_standard_stream};

const PASSWORD_VARIABLE: &str = "DICTC_PASSWORD";

/// Opens and unlocks the archive at `path`, or on standard input.
pub fn open(path: &Path) -> Result<Archive<'static>> {
    open_counting(path, &ProgressBar::hidden())
}

/// Like [`open`], with `progress` counting the bytes that are read.
pub fn open_counting(path: &Path, progress: &ProgressBar) -> Result<Archive<'static>> {
    let input: Box<dyn Read> = if is_standard_stream(path) {
        ensure!(
            !io::stdin().is_terminal(),
            "standard input is a terminal, not an archive"
        );
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).with_context(|| input_name(path))?)
    };
    let archive = Archive::new(progress.wrap_read(input)).with_context(|| input_name(path))?;
    if !archive.needs_password() {
        return Ok(archive);
    }
    let password = progress.suspend(|| password(false));
    let password = password.with_context(|| format!("{} is encrypted", input_name(path)))?;
    archive.unlock(&password).with_context(|| input_name(path))
}

/// The password from the environment or a prompt. A new one is asked for twice.
pub fn password(is_new: bool) -> Result<String> {
    match env::var(PASSWORD_VARIABLE) {
        Ok(password) if !password.is_empty() => return Ok(password),
        Err(VarError::NotUnicode(_)) => bail!("{PASSWORD_VARIABLE} is not UTF-8"),
        _ => {}
    }
    ensure!(
        io::stderr().is_terminal(),
        "a password is needed: set {PASSWORD_VARIABLE}, or run this on a terminal"
    );
    let ask = |prompt| {
        rpassword::prompt_password(prompt)
            .with_context(|| format!("cannot ask for a password; set {PASSWORD_VARIABLE}"))
    };
    let password = ask("Password: ")?;
    ensure!(!password.is_empty(), "the password is empty");
    ensure!(
        !is_new || ask("Once more: ")? == password,
        "the passwords differ"
    );
    Ok(password)
}

/// Names the archive at `path` in an error from reading it.
pub fn explain<T>(result: dictc::Result<T>, path: &Path) -> Result<T> {
    result.map_err(|error| match error {
        // It may come from the output instead, where a closed pipe must stay recognisable.
        dictc::Error::Io(error) => error.into(),
        error => anyhow::Error::new(error).context(input_name(path)),
    })
}
