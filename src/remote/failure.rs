//! Why a request to object_store failed, in words that hold no URL and none of the server's own.
//!
//! Most of object_store's errors have private types, so they are told apart by their messages. The
//! tests of URLs meet each of those through a real client.

use std::{io, iter};

use crate::error::Error;

/// How object_store starts to describe a reply that it will not read, and what is wrong with it.
/// HTTP allows each of these replies.
const UNREAD_REPLIES: [(&str, &str); 5] = [
    (
        "Failed to parse value for CONTENT_RANGE",
        "its `Content-Range` does not give both the range and the object's length",
    ),
    ("Content-Range header not", "it has no `Content-Range`"),
    ("Content-Length Header", "it has no `Content-Length`"),
    (
        "Invalid last modified",
        "its `Last-Modified` is not in HTTP's current form",
    ),
    (
        "failed to convert header",
        "one of its headers is not ASCII",
    ),
];
const STATUS: &str = "Server returned non-2xx status code: ";

pub(super) enum Failure {
    Replaced,
    /// The reply is the whole object, or the store takes no range of this kind.
    IgnoresRange,
    /// The range starts past the object's end.
    OutOfRange,
    /// The reply has another range than the one asked for.
    OtherRange,
    TimedOut,
    /// The body ended early, for this reason.
    BrokeOff(String),
    /// Any other status, and its description.
    Status(u16, String),
    Other(io::ErrorKind, String),
}

impl Failure {
    /// A failure after the reply began. The store may have asked for the rest, and been refused.
    pub(super) fn in_body(error: object_store::Error) -> Self {
        match Self::from(error) {
            Self::Other(io::ErrorKind::Other, cause) => Self::BrokeOff(cause),
            Self::TimedOut => Self::BrokeOff("it timed out".into()),
            failure => failure,
        }
    }
}

impl From<object_store::Error> for Failure {
    fn from(error: object_store::Error) -> Self {
        use io::ErrorKind::{InvalidData, NotFound, Other, PermissionDenied};
        use object_store::Error as Store;

        let chain = iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
        let chain = Vec::from_iter(chain);
        let messages = Vec::from_iter(chain.iter().map(|it| it.to_string()));
        let says = |start| messages.iter().any(|it| it.starts_with(start));
        // Only the first cause is fit to show. The errors around it quote the request's URL.
        let (status, cause) = describe(messages.last().map_or("", |it| it));

        match (chain.iter().rev().find_map(|it| it.downcast_ref()), status) {
            (Some(Store::Precondition { .. }), _) => Self::Replaced,
            (Some(Store::NotSupported { .. }), _) => Self::IgnoresRange,
            (Some(Store::NotFound { .. }), None | Some(404)) => {
                Self::Other(NotFound, format!("there is no such object: {cause}"))
            }
            (Some(Store::PermissionDenied { .. } | Store::Unauthenticated { .. }), _) => {
                Self::Other(PermissionDenied, format!("access is denied: {cause}"))
            }
            (_, Some(416)) => Self::OutOfRange,
            (_, Some(status)) => Self::Status(status, cause),
            _ if says("Received non-partial response") => Self::IgnoresRange,
            _ if says("Wanted range starting at") => Self::OutOfRange,
            _ if says("Requested ") => Self::OtherRange,
            _ if cause.contains("timed out") => Self::TimedOut,
            _ => match UNREAD_REPLIES.iter().find(|(start, _)| says(start)) {
                Some((_, fault)) => {
                    Self::Other(InvalidData, format!("the reply cannot be read: {fault}"))
                }
                None if says("Metadata value for") => {
                    let fault = "the reply cannot be read: its metadata is not ASCII";
                    Self::Other(InvalidData, fault.into())
                }
                None => Self::Other(Other, cause),
            },
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        use io::ErrorKind::{InvalidData, Other, TimedOut, UnexpectedEof, Unsupported};

        let error = match failure {
            Failure::Replaced => return Self::Replaced,
            Failure::IgnoresRange => io::Error::new(
                Unsupported,
                "the server ignores `Range` and would send the whole file; download it, or use a \
                 server that sends ranges",
            ),
            Failure::OutOfRange => {
                io::Error::other("the object is empty, or shorter than expected")
            }
            Failure::OtherRange => io::Error::new(
                InvalidData,
                "the server sent another range than the one asked for",
            ),
            Failure::TimedOut => io::Error::new(TimedOut, "the request failed: it timed out"),
            Failure::BrokeOff(cause) => {
                io::Error::new(UnexpectedEof, format!("the reply is short: {cause}"))
            }
            Failure::Status(_, cause) | Failure::Other(Other, cause) => {
                io::Error::other(format!("the request failed: {cause}"))
            }
            Failure::Other(kind, message) => io::Error::new(kind, message),
        };
        error.into()
    }
}

/// The message of a reply with this status, as object_store would word it.
#[cfg(any(feature = "urls", feature = "cli"))]
pub(super) fn refusal(status: reqwest::StatusCode) -> String {
    format!("{STATUS}{status}")
}

/// The status that `message` reports, if any, and the message without what may be secret.
fn describe(message: &str) -> (Option<u16>, String) {
    let Some(reply) = message.strip_prefix(STATUS) else {
        let words = message.split(' ');
        let words = words.map(|word| if word.contains("://") { "URL" } else { word });
        return (None, Vec::from_iter(words).join(" "));
    };
    // S3 repeats the key's ID and the session's token in the body, so only its code is kept.
    let (status, body) = reply.split_once(':').unwrap_or((reply, ""));
    let code = (body.split_once("<Code>"))
        .and_then(|(_, rest)| rest.split_once('<'))
        .filter(|(code, _)| code.bytes().all(|byte| byte.is_ascii_alphabetic()));
    let code = code.map_or_else(String::new, |(code, _)| format!(" ({code})"));
    let number = status.get(..3).and_then(|digits| digits.parse().ok());
    (number, format!("the server answered {status}{code}"))
}
