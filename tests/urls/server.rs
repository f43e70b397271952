//! A web server on loopback that sends ranges of one file, well or badly.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// How one request is answered.
#[derive(Clone, Copy)]
pub enum Reply {
    /// With this ETag if any, which `If-Match` must name.
    Range(Option<&'static str>),
    /// With this ETag, whatever `If-Match` says.
    Heedless(&'static str),
    /// With this header in place of the one of its name. An empty value leaves that out.
    WithHeader(&'static str, &'static str),
    /// After so many milliseconds, in which the server answers nobody else.
    Late(u64),
    Whole,
    /// Half of the body, with this ETag if any.
    BrokenOff(Option<&'static str>),
    HangUp,
    /// This status, with the whole request repeated in the body.
    Refusal(&'static str),
    /// A redirect to this URL.
    Moved(&'static str),
}

pub struct Server {
    pub url: String,
    /// The head of each request so far.
    pub requests: Arc<Mutex<Vec<String>>>,
}

/// Answers as `replies` say, and from then on as the last does.
pub fn serve(file: Vec<u8>, replies: &[Reply]) -> Server {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let (replies, requests) = (replies.to_vec(), Arc::<Mutex<Vec<_>>>::default());
    let log = requests.clone();
    thread::spawn(move || {
        for (number, stream) in listener.incoming().map(Result::unwrap).enumerate() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request = Vec::from_iter(lines.take_while(|line| !line.is_empty())).join("\n");
            log.lock().unwrap().push(request.clone());
            let reply = replies[number.min(replies.len() - 1)];
            answer(stream, &request, &file, reply);
        }
    });
    Server { url, requests }
}

fn answer(mut stream: TcpStream, request: &str, file: &[u8], reply: Reply) {
    let header = |name| request.lines().find_map(|line| line.strip_prefix(name));
    let asked = header("range: bytes=").and_then(|it| it.split_once('-'));
    let range = match asked {
        Some(("", len)) => file.len().saturating_sub(len.parse().unwrap())..file.len(),
        Some((first, last)) => first.parse().unwrap()..last.parse::<usize>().unwrap() + 1,
        None => 0..file.len(),
    };
    let fails = |etag: Option<&str>| {
        header("if-match: ").is_some_and(|it| Some(it) != etag || it.contains("W/"))
    };
    let echo = format!("<Error><Code>Refused</Code>{request:?}</Error>");
    let (status, body) = match reply {
        Reply::HangUp => return,
        Reply::Refusal(status) => (status, echo.as_bytes()),
        Reply::Moved(_) => ("307 Temporary Redirect", &[][..]),
        Reply::Range(etag) if fails(etag) => ("412 Precondition Failed", &[][..]),
        Reply::Whole => ("200 OK", file),
        _ if asked.is_none() => ("200 OK", file),
        _ => ("206 Partial Content", &file[range.clone()]),
    };
    let (first, last, size) = (range.start, range.end.saturating_sub(1), file.len());
    let mut headers = vec![
        ("connection", "close".to_owned()),
        ("content-length", body.len().to_string()),
        ("content-range", format!("bytes {first}-{last}/{size}")),
    ];
    match reply {
        Reply::Range(Some(etag)) | Reply::Heedless(etag) | Reply::BrokenOff(Some(etag)) => {
            headers.push(("etag", etag.into()));
        }
        Reply::Moved(url) => headers.push(("location", url.into())),
        Reply::WithHeader(name, value) => {
            headers.retain(|header| header.0 != name);
            headers.extend((!value.is_empty()).then(|| (name, value.into())));
        }
        Reply::Late(time) => thread::sleep(Duration::from_millis(time)),
        _ => {}
    }
    let headers = String::from_iter(headers.iter().map(|(name, it)| format!("{name}: {it}\r\n")));
    let head = format!("HTTP/1.1 {status}\r\n{headers}\r\n");
    let sent = match reply {
        _ if request.starts_with("HEAD") => 0,
        Reply::BrokenOff(_) => body.len() / 2,
        _ => body.len(),
    };
    // The client may have seen enough.
    let _ = stream.write_all(&[head.as_bytes(), &body[..sent]].concat());
}
