//! Telling a URL from a file's name, and showing it without its secrets.

use std::fmt;

const SCHEMES: [&str; 3] = ["s3", "http", "https"];

/// An `s3://`, `http://` or `https://` URL. It displays without a password or a query, either of
/// which may be secret.
///
/// ```
/// use dictc::remote::Address;
///
/// let address = Address::parse("https://example.org/words.dictc?signature=5ec7e7").unwrap();
/// assert_eq!(address.to_string(), "https://example.org/words.dictc");
/// assert!(Address::parse("words.dictc").is_none());
/// ```
#[derive(Clone)]
pub struct Address {
    pub(super) scheme: &'static str,
    /// All that follows `://`.
    pub(super) rest: String,
}

impl Address {
    /// The URL, if `text` starts with one of the three schemes. Opening it checks the rest.
    pub fn parse(text: &str) -> Option<Self> {
        let (scheme, rest) = text.split_once("://")?;
        Some(Self {
            scheme: SCHEMES
                .into_iter()
                .find(|known| known.eq_ignore_ascii_case(scheme))?,
            rest: rest.to_owned(),
        })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.rest.split(['?', '#']).next().unwrap_or_default();
        // A password may hold a slash, so it ends at the last `@` wherever a colon comes first.
        let has_user = (place.split('/').next()).is_some_and(|host| {
            let port = host.rsplit_once(':').map(|(_, port)| port.parse::<u16>());
            host.contains('@') || port.is_some_and(|port| port.is_err()) && !host.ends_with(']')
        });
        match place.rsplit_once('@') {
            Some((_, place)) if has_user => write!(f, "{}://{place}", self.scheme),
            None if has_user && self.rest.contains('@') => write!(f, "{}://…", self.scheme),
            _ => write!(f, "{}://{place}", self.scheme),
        }
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Address({self})")
    }
}
