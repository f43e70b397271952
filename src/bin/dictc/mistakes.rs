//! Tips for command lines that were probably meant another way. They change no result.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use clap::Command;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::{input, source};

/// The subcommands that take their dictionary from `-d`, and no file as an argument.
const QUERIES: [&str; 6] = ["id", "lookup", "list", "search", "suggest", "complete"];

/// Puts a tip of ours, if there is one, in place of clap's guess at a similar flag.
pub fn improve(mut error: clap::Error, dictc: &Command, arguments: &[OsString]) -> clap::Error {
    let tip = match error.get(ContextKind::InvalidArg) {
        Some(ContextValue::String(flag)) if error.kind() == ErrorKind::UnknownArgument => {
            owners(dictc, flag).or_else(|| misplaced_dictionary(dictc, arguments))
        }
        _ => None,
    };
    if let Some(tip) = tip {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![tip.into()]),
        );
    }
    error
}

/// Names the one or two subcommands that have `flag`.
fn owners(dictc: &Command, flag: &str) -> Option<String> {
    let name = flag.strip_prefix("--")?;
    let has_flag = |command: &&Command| {
        command
            .get_arguments()
            .any(|it| it.get_long() == Some(name))
    };
    let owners = dictc.get_subcommands().filter(has_flag);
    let owners = Vec::from_iter(owners.map(|it| format!("`dictc {} {flag}`", it.get_name())));
    matches!(owners.len(), 1 | 2).then(|| format!("did you mean {}?", owners.join(" or ")))
}

/// For a command line that failed or missed, with a dictionary where a term or an archive belongs.
pub fn misplaced_dictionary(dictc: &Command, arguments: &[OsString]) -> Option<String> {
    let command = dictc.find_subcommand(arguments.get(1)?)?;
    let (flags, operands) = split(command, &arguments[2..]);
    let is_named = |flag: &&str| flag.starts_with("-d") || flag.starts_with("--dictionary");
    match (command.get_name(), &operands[..]) {
        ("grep", [_, file]) if is_dictionary(file) => Some(format!(
            "that is a dictionary; `dictc search --contains TEXT -d {}` finds text in its terms, \
             and --wildcard a pattern",
            file.display()
        )),
        ("unpack", [file, ..]) if is_dictionary(file) => Some(format!(
            "that is a dictionary; `dictc list -d {}` prints its terms",
            file.display()
        )),
        (name, _) if QUERIES.contains(&name) && !flags.iter().any(is_named) => {
            let file = operands.iter().find(|operand| is_dictionary(operand))?;
            Some(format!(
                "to read that dictionary, use `dictc {name} -d {}`",
                file.display()
            ))
        }
        _ => None,
    }
}

/// The flags, without their values, and the other arguments.
fn split<'a>(command: &Command, arguments: &'a [OsString]) -> (Vec<&'a str>, Vec<&'a OsStr>) {
    let takes_value = |flag: &str| {
        let mut options = command
            .get_arguments()
            .filter(|it| it.get_action().takes_values());
        options.any(|it| match flag.strip_prefix("--") {
            Some(long) => it.get_long() == Some(long),
            None => it
                .get_short()
                .is_some_and(|short| flag == format!("-{short}")),
        })
    };
    let (mut flags, mut operands) = (Vec::new(), Vec::new());
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        match argument.to_str().filter(|text| text.starts_with('-')) {
            Some(flag) => {
                flags.push(flag);
                if takes_value(flag) {
                    arguments.next();
                }
            }
            None => operands.push(argument.as_os_str()),
        }
    }
    (flags, operands)
}

/// By its first bytes, or by its name if it is no file here, as with a URL.
fn is_dictionary(argument: &OsStr) -> bool {
    let path = Path::new(argument);
    if !path.is_file() {
        return path.extension() == Some(source::EXTENSION.as_ref());
    }
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
    read.is_ok() && input::is_dictionary(&start)
}
