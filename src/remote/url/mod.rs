//! From a URL and the environment to an object in a store, for the command and for Python alike.
//!
//! object_store panics on a URL or a header that HTTP cannot carry, so those are checked here.

mod client;
mod variables;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::http::HttpBuilder;
use object_store::path::Path;
use object_store::{BackoffConfig, RetryConfig, StaticCredentialProvider};
use url::Url;

use self::client::Client;
use self::variables::Variables;
use super::{Address, StoredObject};
use crate::error::{Error, Result};

/// A request is tried again this often, but not once this long has passed. object_store's own
/// three minutes suit a service, and not someone at a terminal.
const RETRIES: (usize, Duration) = (8, Duration::from_secs(15));
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// Servers take no longer URL.
const MAX_URL_LEN: usize = 16 << 10;

impl StoredObject {
    /// The object at a URL, as the command reads it. Nothing is asked of the server yet, and
    /// reading needs a Tokio runtime with I/O and time. It comes with the feature `urls`.
    ///
    /// For `s3://`, the `AWS_*` variables give the credentials, the region and the endpoint. It
    /// reads no profile, and never asks for an instance role, a container's credentials or a web
    /// identity. After a redirect, another origin gets no credentials.
    ///
    /// # Errors
    ///
    /// An [`Error::Io`] of the kind [`InvalidInput`](io::ErrorKind::InvalidInput), which names the
    /// mistake in the URL or in a variable, and shows neither.
    pub fn at(address: &Address) -> Result<Self> {
        if address.rest.len() > MAX_URL_LEN {
            return Err(mistake("the URL is too long"));
        }
        if address.scheme == "s3" {
            return in_bucket(&address.rest, &Variables::from_environment());
        }
        let url = web_url(&format!("{}://{}", address.scheme, address.rest)).map_err(mistake)?;
        let client = Client::new(url.scheme() == "http", &Variables::default())?;
        let store = HttpBuilder::new()
            .with_http_connector(client)
            .with_retry(retries())
            .with_url(url);
        let store = store.build().map_err(mistake)?;
        Ok(Self::new(Arc::new(store), Path::default()))
    }
}

fn in_bucket(place: &str, variables: &Variables) -> Result<StoredObject> {
    let (bucket, key) = (place.split_once('/'))
        .filter(|(bucket, key)| is_name(bucket) && !key.is_empty())
        .ok_or_else(|| mistake("expected s3://BUCKET/KEY"))?;
    // Parsing drops a slash at either end, and what is left is another object's key.
    let Some(key) = Path::parse(key).ok().filter(|path| path.as_ref() == key) else {
        return Err(mistake(
            "a key that starts or ends with `/`, or has `//`, `.`, `..` or a control character, \
             cannot be read",
        ));
    };
    let (credential, is_signed) = (variables.credential()?, variables.is_signed());
    let endpoint = variables.endpoint()?;

    let is_plain = endpoint.as_ref().is_some_and(|url| url.scheme() == "http");
    let mut store = AmazonS3Builder::new().with_http_connector(Client::new(is_plain, variables)?);
    for (name, value) in variables.iter() {
        if name.ends_with("_REGION") && !is_name(value) {
            return Err(mistake(format!("{name} is not a region")));
        }
        if let Ok(key) = name.to_ascii_lowercase().parse() {
            store = store.with_config(key, value);
        }
    }
    if let Some(endpoint) = endpoint {
        let endpoint = endpoint.as_str().trim_end_matches('/');
        store = store.with_config(AmazonS3ConfigKey::S3Endpoint, endpoint);
    }
    let store = store
        .with_bucket_name(bucket)
        .with_retry(retries())
        .with_skip_signature(!is_signed)
        // Only a builder with no provider turns to a web identity, a container or an instance role.
        .with_credentials(Arc::new(StaticCredentialProvider::new(credential)));
    let store = store.build().map_err(mistake)?;
    Ok(StoredObject::new(Arc::new(store), key))
}

fn web_url(text: &str) -> Result<Url, String> {
    const EXPECTED: &str = "expected a URL such as https://HOST/PATH";
    let url = Url::parse(text).map_err(|error| format!("{EXPECTED}: {error}"))?;
    let is_web = ["http", "https"].contains(&url.scheme()) && url.as_str().len() <= MAX_URL_LEN;
    if !is_web || !url.domain().is_none_or(is_name) {
        Err(EXPECTED.into())
    } else if !url.username().is_empty() || url.password().is_some() {
        Err("a user and password in a URL are not supported; use a signed URL, or s3://".into())
    } else {
        Ok(url)
    }
}

/// Whether `name` can be a host, a bucket or a region.
fn is_name(name: &str) -> bool {
    let fits = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
    // In a URL, `.` and `..` would be steps along the path.
    name.bytes().all(fits) && name.bytes().any(|byte| byte != b'.')
}

fn retries() -> RetryConfig {
    RetryConfig {
        max_retries: RETRIES.0,
        retry_timeout: RETRIES.1,
        backoff: BackoffConfig {
            max_backoff: LONGEST_PAUSE,
            ..BackoffConfig::default()
        },
    }
}

fn mistake(reason: impl ToString) -> Error {
    io::Error::new(io::ErrorKind::InvalidInput, reason.to_string()).into()
}
