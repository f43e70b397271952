//! A web server on loopback that sends ranges of one file, well or badly.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;

/// How one request is answered.
#[derive(Clone, Copy)]
pub enum Reply {
    /// With this ETag if any, which `If-Match` must name.
    Range(Option<&'static str>),
    /// With this ETag, whatever `If-Match` says.
    Heedless(&'static str),
    Whole,
    BrokenOff,
    HangUp,
    /// This status, with the whole request repeated in the body.
    Refusal(&'static str),
}

/// Answers as `replies` say, and from then on as the last does. Returns the server's URL.
pub fn serve(file: Vec<u8>, replies: &[Reply]) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, replies) = (listener.local_addr().unwrap(), replies.to_vec());
    thread::spawn(move || {
        for (number, stream) in listener.incoming().enumerate() {
            answer(
                stream.unwrap(),
                &file,
                replies[number.min(replies.len() - 1)],
            );
        }
    });
    format!("http://{address}")
}

fn answer(mut stream: TcpStream, file: &[u8], reply: Reply) {
    let lines = BufReader::new(&stream).lines().map_while(Result::ok);
    let request = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
    let header = |name| request.iter().find_map(|line| line.strip_prefix(name));
    let range = match header("range: bytes=").and_then(|it| it.split_once('-')) {
        Some(("", len)) => file.len().saturating_sub(len.parse().unwrap())..file.len(),
        Some((first, last)) => first.parse().unwrap()..last.parse::<usize>().unwrap() + 1,
        None => 0..file.len(),
    };
    let fails = |etag: &str| header("if-match: ").is_some_and(|it| it != etag || it.contains("W/"));
    let echo = format!("<Error><Code>Refused</Code>{request:?}</Error>");
    let (status, body) = match reply {
        Reply::HangUp => return,
        Reply::Whole => ("200 OK", file),
        Reply::Refusal(status) => (status, echo.as_bytes()),
        Reply::Range(Some(etag)) if fails(etag) => ("412 Precondition Failed", &[][..]),
        _ => ("206 Partial Content", &file[range.clone()]),
    };
    let (first, last, size, len) = (range.start, range.end - 1, file.len(), body.len());
    let mut head = format!("HTTP/1.1 {status}\r\nconnection: close\r\ncontent-length: {len}\r\n");
    head += &format!("content-range: bytes {first}-{last}/{size}\r\n");
    if let Reply::Range(Some(etag)) | Reply::Heedless(etag) = reply {
        head += &format!("etag: {etag}\r\n");
    }
    let sent = if let Reply::BrokenOff = reply {
        len / 2
    } else {
        len
    };
    // The client may have seen enough.
    let _ = stream.write_all(&[head.as_bytes(), b"\r\n", &body[..sent]].concat());
}
