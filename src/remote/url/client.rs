//! The HTTP client under the stores that URLs open.
//!
//! object_store's own cannot be told how to follow a redirect. It hands the next origin a session's
//! token, and a signed query in `Referer`.

use std::time::Duration;

use object_store::ClientOptions;
use object_store::client::{
    HttpClient, HttpConnector, HttpError, HttpErrorKind, HttpRequest, HttpResponse, HttpService,
};
use reqwest::header::{
    CONTENT_LENGTH, CONTENT_RANGE, ETAG, HeaderMap, HeaderName, HeaderValue, IF_MATCH, LOCATION,
    RANGE,
};
use reqwest::{Certificate, NoProxy, Proxy, StatusCode, redirect};
use url::Url;

use super::variables::Variables;
use super::{mistake, web_url};
use crate::error::Result;
use crate::remote::failure::refusal;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// How long a try may be silent.
const READ_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a try may take. A scan has 8 MiB under way, which takes this long at 14 kB/s.
const TIMEOUT: Duration = Duration::from_secs(600);
const MAX_REDIRECTS: usize = 10;
const USER_AGENT: &str = concat!("dictc/", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Debug)]
pub(super) struct Client(HttpClient);

impl Client {
    /// The variables have the names and meanings that object_store gives them.
    pub(super) fn new(allows_http: bool, variables: &Variables) -> Result<Self> {
        let flag = |name, default| variables.flag(name).map(|it| it.unwrap_or(default));
        let time = |name, default| {
            let parse = |value: &str| humantime::parse_duration(value).ok();
            let time = variables.parsed(name, "a time such as 30s", parse);
            time.map(|it| it.unwrap_or(default))
        };
        let agent = variables.parsed("AWS_USER_AGENT", "fit for a header", |it| it.parse().ok())?;
        let mut builder = reqwest::Client::builder()
            .redirect(redirect::Policy::none())
            .user_agent(agent.unwrap_or(HeaderValue::from_static(USER_AGENT)))
            .https_only(!flag("AWS_ALLOW_HTTP", allows_http)?)
            .danger_accept_invalid_certs(flag("AWS_ALLOW_INVALID_CERTIFICATES", false)?)
            .connect_timeout(time("AWS_CONNECT_TIMEOUT", CONNECT_TIMEOUT)?)
            .read_timeout(time("AWS_READ_TIMEOUT", READ_TIMEOUT)?)
            .timeout(time("AWS_TIMEOUT", TIMEOUT)?);
        // Ranges count the bytes as they are stored.
        builder = builder.no_gzip().no_brotli().no_zstd().no_deflate();
        if flag("AWS_HTTP2_ONLY", false)? {
            builder = builder.http2_prior_knowledge();
        } else if flag("AWS_HTTP1_ONLY", true)? {
            builder = builder.http1_only();
        }
        if flag("AWS_DISABLE_SYSTEM_CERTIFICATES", false)? {
            builder = builder.tls_certs_only([]);
        }
        if let Some(proxy) = variables.parsed("AWS_PROXY_URL", "a URL", |it| Proxy::all(it).ok())? {
            let hosts = variables.parsed("AWS_PROXY_EXCLUDES", "a list", NoProxy::from_string)?;
            let pem = |it: &str| Certificate::from_pem(it.as_bytes()).ok();
            let authority = variables.parsed("AWS_PROXY_CA_CERTIFICATE", "in PEM", pem)?;
            builder = (builder.proxy(proxy.no_proxy(hosts))).tls_certs_merge(authority);
        }
        Ok(Self(HttpClient::new(builder.build().map_err(mistake)?)))
    }
}

impl HttpConnector for Client {
    fn connect(&self, _: &ClientOptions) -> object_store::Result<HttpClient> {
        Ok(HttpClient::new(self.clone()))
    }
}

#[async_trait::async_trait]
impl HttpService for Client {
    async fn call(&self, mut request: HttpRequest) -> Result<HttpResponse, HttpError> {
        for _ in 0..=MAX_REDIRECTS {
            let reply = self.0.execute(request.clone()).await?;
            match (reply.status(), reply.headers().get(LOCATION)) {
                (status, Some(location)) if status.is_redirection() => {
                    follow(&mut request, location)
                        .ok_or_else(|| lasting("the server redirects to no usable URL".into()))?;
                }
                // object_store would retry it, as it does every 5xx.
                (status @ StatusCode::NOT_IMPLEMENTED, _) => return Err(lasting(refusal(status))),
                _ => return Ok(simplified(reply)),
            }
        }
        Err(lasting("too many redirects".into()))
    }
}

/// Points `request` at `location`. Another origin is told only which bytes are wanted.
fn follow(request: &mut HttpRequest, location: &HeaderValue) -> Option<()> {
    let from = Url::parse(&request.uri().to_string()).ok()?;
    let to = from.join(str::from_utf8(location.as_bytes()).ok()?).ok()?;
    let to = web_url(to.as_str()).ok()?;
    if to.origin() != from.origin() {
        keep_only(request.headers_mut(), [RANGE, IF_MATCH]);
    }
    *request.uri_mut() = to.as_str().parse().ok()?;
    Some(())
}

/// object_store refuses a reply over headers that reading does not need: a file's name that is not
/// ASCII, a date in an older form, or the length of a range that is sent in chunks.
fn simplified(mut reply: HttpResponse) -> HttpResponse {
    let is_partial = reply.status() == StatusCode::PARTIAL_CONTENT;
    let headers = reply.headers_mut();
    keep_only(headers, [CONTENT_LENGTH, CONTENT_RANGE, ETAG]);
    if is_partial {
        // Any will do, since it goes by `Content-Range`.
        headers.entry(CONTENT_LENGTH).or_insert(0.into());
    }
    reply
}

fn keep_only<const N: usize>(headers: &mut HeaderMap, names: [HeaderName; N]) {
    let kept = (names.into_iter()).filter_map(|name| headers.remove(&name).map(|it| (name, it)));
    *headers = kept.collect();
}

/// A failure that is not retried.
fn lasting(message: String) -> HttpError {
    HttpError::new_boxed(HttpErrorKind::Unknown, message.into())
}
