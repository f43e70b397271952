//! From a URL and the environment to an object in a store.
//!
//! object_store panics on a URL or a header that HTTP cannot carry, so those are checked here.

use std::collections::BTreeMap;
use std::env;
use std::ffi::OsString;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use dictc::remote::StoredObject;
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey, AwsCredential};
use object_store::http::HttpBuilder;
use object_store::path::Path;
use object_store::{BackoffConfig, ClientOptions, RetryConfig, StaticCredentialProvider};
use url::Url;

use crate::address::Address;

/// A request is tried again this often, but not once this long has passed. object_store's own
/// three minutes suit a service, and not someone at a terminal.
const RETRIES: (usize, Duration) = (8, Duration::from_secs(15));
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// How long one try may be silent, and how long it may take.
const TIMEOUTS: (Duration, Duration) = (Duration::from_secs(10), Duration::from_secs(60));
/// Servers take no longer URL.
const MAX_URL_LEN: usize = 16 << 10;

pub fn object_at(address: &Address) -> Result<StoredObject> {
    ensure!(address.rest.len() <= MAX_URL_LEN, "the URL is too long");
    if address.scheme == "s3" {
        return in_bucket(&address.rest, &Variables::from_environment());
    }
    let url = web_url(&format!("{}://{}", address.scheme, address.rest))?;
    let store = HttpBuilder::new()
        .with_client_options(client_options(url.scheme() == "http"))
        .with_retry(retries())
        .with_url(url);
    Ok(StoredObject::new(Arc::new(store.build()?), Path::default()))
}

fn in_bucket(place: &str, variables: &Variables) -> Result<StoredObject> {
    let (bucket, key) = (place.split_once('/'))
        .filter(|(bucket, key)| is_name(bucket) && !key.is_empty())
        .context("expected s3://BUCKET/KEY")?;
    let key = Path::parse(key)
        .map_err(|_| anyhow!("a key with `//`, `.`, `..` or a control character cannot be read"))?;
    let (credential, is_signed) = (variables.credential()?, variables.is_signed());
    let endpoint = variables.endpoint()?;

    let is_plain = endpoint.as_ref().is_some_and(|url| url.scheme() == "http");
    let mut store = AmazonS3Builder::new().with_client_options(client_options(is_plain));
    for (name, value) in &variables.0 {
        let is_region = name.ends_with("_REGION");
        ensure!(!is_region || is_name(value), "{name} is not a region");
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
    Ok(StoredObject::new(Arc::new(store.build()?), key))
}

/// The `AWS_*` variables that are set and not empty.
struct Variables(BTreeMap<String, String>);

impl Variables {
    fn from_environment() -> Self {
        let variables = env::vars_os().map(|pair| <[_; 2]>::from(pair).map(lossy));
        let is_set = |[name, value]: &[String; 2]| name.starts_with("AWS_") && !value.is_empty();
        Self(variables.filter(is_set).map(Into::into).collect())
    }

    fn is_signed(&self) -> bool {
        // The spellings that object_store takes.
        let is_true = |value: &String| {
            ["1", "true", "on", "yes", "y"].contains(&value.to_ascii_lowercase().as_str())
        };
        !self.0.get("AWS_SKIP_SIGNATURE").is_some_and(is_true)
    }

    /// Empty if requests are not signed.
    fn credential(&self) -> Result<AwsCredential> {
        let get = |name: &str| {
            let value = self.0.get(name).filter(|_| self.is_signed());
            let is_clean = value.is_none_or(|it| !it.chars().any(char::is_control));
            ensure!(
                is_clean,
                "{name} holds a line end or another control character"
            );
            Ok(value.cloned())
        };
        let (key_id, secret_key) = (get("AWS_ACCESS_KEY_ID")?, get("AWS_SECRET_ACCESS_KEY")?);
        if self.is_signed() && (key_id.is_none() || secret_key.is_none()) {
            bail!(
                "there are no credentials; set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, \
                 or AWS_SKIP_SIGNATURE=true for a public bucket"
            );
        }
        Ok(AwsCredential {
            key_id: key_id.unwrap_or_default(),
            secret_key: secret_key.unwrap_or_default(),
            token: get("AWS_SESSION_TOKEN")?,
        })
    }

    fn endpoint(&self) -> Result<Option<Url>> {
        let names = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"];
        let given = names.into_iter().find_map(|it| self.0.get_key_value(it));
        (given.map(|(name, url)| web_url(url).with_context(|| name.clone()))).transpose()
    }
}

fn lossy(text: OsString) -> String {
    text.to_string_lossy().into_owned()
}

fn web_url(text: &str) -> Result<Url> {
    const EXPECTED: &str = "expected a URL such as https://HOST/PATH";
    let url = Url::parse(text).context(EXPECTED)?;
    let is_web = ["http", "https"].contains(&url.scheme()) && url.as_str().len() <= MAX_URL_LEN;
    ensure!(is_web && url.domain().is_none_or(is_name), EXPECTED);
    ensure!(
        url.username().is_empty() && url.password().is_none(),
        "a user and password in a URL are not supported; use a signed URL, or s3://"
    );
    Ok(url)
}

/// Whether `name` can be a host, a bucket or a region.
fn is_name(name: &str) -> bool {
    let fits = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
    !name.is_empty() && name.bytes().all(fits)
}

fn client_options(allows_http: bool) -> ClientOptions {
    ClientOptions::new()
        .with_allow_http(allows_http)
        .with_read_timeout(TIMEOUTS.0)
        .with_timeout(TIMEOUTS.1)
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
