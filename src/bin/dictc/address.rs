//! Telling a URL from a file's name, and showing it without its secrets.

use std::fmt;
use std::path::Path;

const SCHEMES: [&str; 3] = ["s3", "http", "https"];

/// A URL, as it was given. It displays without the parts that may be secret.
pub struct Address {
    pub scheme: &'static str,
    /// All that follows `://`.
    pub rest: String,
}

impl Address {
    pub fn of(path: &Path) -> Option<Self> {
        let text = path.to_string_lossy();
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
