//! Faults, from a server in this process that stands for a web server and for S3.

use crate::server::Reply::{BrokenOff, HangUp, Heedless, Moved, Range, Refusal, Whole, WithHeader};
use crate::server::{Reply, serve};
use crate::support::{Folder, Run};
use crate::{answers_alike, run, with_table};

pub const SECRETS: [(&str, &str); 3] = [
    ("AWS_ACCESS_KEY_ID", "hush-id"),
    ("AWS_SECRET_ACCESS_KEY", "hush-key"),
    ("AWS_SESSION_TOKEN", "hush-token"),
];

/// Looks a term up by a signed URL and by `s3://`, and checks that neither shows a secret.
pub fn look_up(folder: &Folder, replies: &[Reply]) -> [Run; 2] {
    let [web, s3] = [(); 2].map(|()| serve(folder.read("t.dictc"), replies).url);
    let variables = [&SECRETS[..], &[("AWS_ENDPOINT_URL", &s3)]].concat();
    [format!("{web}/t.dictc?signature=hush"), "s3://b/t".into()].map(|url| {
        let run = run(folder, &format!("id zebra -d {url}"), &variables);
        assert!(!run.stderr.contains("hush"), "{}", run.stderr);
        run
    })
}

#[test]
fn a_url_answers_as_the_file_does() {
    let folder = with_table();
    for etag in [None, Some("\"1\""), Some("W/\"1\"")] {
        let server = serve(folder.read("t.dictc"), &[Range(etag)]).url;
        answers_alike(&folder, &format!("{server}/t.dictc"), &[]);
    }
}

#[test]
fn passing_failures_are_retried() {
    let (folder, good) = (with_table(), Range(None));
    for fault in [
        Refusal("503 Slow Down"),
        Refusal("429 Busy"),
        HangUp,
        BrokenOff(None),
    ] {
        for run in look_up(&folder, &[fault, good, fault, fault, good]) {
            run.succeeds().prints("20000\n");
        }
    }
}

#[test]
fn lasting_failures_are_errors_that_name_the_cause() {
    let (folder, first) = (with_table(), Range(Some("\"1\"")));
    for (replies, cause) in [
        (&[Whole][..], "ignores `Range`"),
        (&[first, Whole], "ignores `Range`"),
        (&[Range(None), BrokenOff(None)], "the reply is short"),
        (
            &[first, Range(Some("\"2\""))],
            "replaced since it was opened",
        ),
        (&[first, Heedless("\"2\"")], "replaced since it was opened"),
        (&[Refusal("404 Not Found")], "no such object"),
        (&[Refusal("403 Forbidden")], "403 Forbidden (Refused)"),
        (&[first, Refusal("500 Oops")], "answered 500"),
        (&[first, Refusal("416 Range")], "replaced since"),
        (
            &[first, BrokenOff(Some("\"1\"")), Range(Some("\"2\""))],
            "replaced since",
        ),
        (
            &[BrokenOff(Some("\"1\"")), Refusal("412 Failed")],
            "replaced since",
        ),
        (
            &[first, BrokenOff(Some("\"1\"")), Heedless("\"2\"")],
            "replaced since",
        ),
        (
            &[first, BrokenOff(Some("\"1\"")), Refusal("404 Gone")],
            "no such object",
        ),
        (&[Whole, Refusal("404 Not Found")], "no such object"),
        (&[Refusal("501 No"), Refusal("403 No")], "access is denied"),
        (&[Refusal("400 Bad")], "400 Bad Request (Refused)"),
        (
            &[WithHeader("content-range", "bytes hush/*")],
            "`Content-Range` does not give",
        ),
        (&[WithHeader("content-range", "")], "no `Content-Range`"),
        (
            &[first, WithHeader("content-range", "bytes 0-9/999999")],
            "another range",
        ),
        (&[Moved("/again?hush")], "too many redirects"),
        (&[Moved("ftp://127.0.0.1/hush")], "no usable URL"),
    ] {
        for run in look_up(&folder, replies) {
            run.fails().prints("").says(cause);
        }
    }
}

#[test]
fn a_mistake_in_the_url_or_the_variables_is_named() {
    let (folder, server) = (Folder::new(), serve(vec![0], &[HangUp]).url);
    let fails = |url: &str, variables: &[_], cause| {
        let variables = [&[("AWS_ENDPOINT_URL", &server[..])], variables].concat();
        let run = run(&folder, &format!("id a -d {url}"), &variables);
        assert!(!run.fails().says(cause).stderr.contains("hush"));
    };
    let advice = "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_SKIP_SIGNATURE=true";
    fails("s3://b/k", &[], advice);
    fails("s3://b/k", &SECRETS[..1], advice);
    fails("s3://bucket", &SECRETS, "s3://BUCKET/KEY");
    fails("s3://../k", &SECRETS, "s3://BUCKET/KEY");
    for url in ["s3://b//k", "s3://b/k/", "s3://b//", "s3://b/a//k"] {
        fails(url, &SECRETS, "starts or ends with `/`");
    }
    fails("http://me:hush@127.0.0.1:1/k", &[], "password");
    fails("http://me:hu/hush@127.0.0.1:1/k", &[], "expected a URL");
    for (name, value) in [
        ("AWS_SESSION_TOKEN", "hush\n"),
        ("AWS_SESSION_TOKEN", "“hush”"),
        ("AWS_ACCESS_KEY_ID", "hush\u{A0}"),
        ("AWS_SECRET_ACCESS_KEY", "hush\u{A0}"),
        ("AWS_TIMEOUT", "hush"),
        ("AWS_USER_AGENT", "hush\n"),
        ("AWS_REGION", "a b"),
        ("AWS_ENDPOINT_URL", "127.0.0.1:1"),
    ] {
        fails("s3://b/k", &[&SECRETS[..], &[(name, value)]].concat(), name);
    }
}
