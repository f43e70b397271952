//! Servers that keep to HTTP in less usual ways.

use std::sync::Arc;

use dictc::remote::object_store::{ClientOptions, http::HttpBuilder};
use dictc::remote::{ReadRange, StoredObject};

use crate::http::{SECRETS, look_up};
use crate::server::Reply::{Heedless, Late, Moved, Range, Refusal, Whole, WithHeader};
use crate::server::serve;
use crate::support::Folder;
use crate::{run, with_table};

#[test]
fn opening_asks_for_the_length_where_a_range_from_the_end_is_refused() {
    let (large, small) = (with_table(), Folder::new());
    small.write("t.txt", "ant\nzebra\n");
    small.run("build t.txt").succeeds();
    for refusal in [
        Whole,
        Refusal("400 Bad Request"),
        Refusal("416 Range Not Satisfiable"),
        Refusal("501 Not Implemented"),
        WithHeader("content-range", "bytes 0-9/99"),
    ] {
        for (folder, id) in [(&large, "20000\n"), (&small, "1\n")] {
            for run in look_up(folder, &[refusal, Range(None)]) {
                run.succeeds().prints(id);
            }
        }
    }
}

#[test]
fn a_tag_that_is_weakened_or_dropped_is_no_replacement() {
    let (folder, strong, weak) = (with_table(), "\"1\"", "W/\"1\"");
    for replies in [
        [Range(Some(strong)), Range(Some(weak))],
        [Range(Some(strong)), Heedless(weak)],
        [Range(Some(weak)), Range(Some(strong))],
        [Range(Some(strong)), Range(None)],
        [Range(None), Range(Some(strong))],
    ] {
        for run in look_up(&folder, &replies) {
            run.succeeds().prints("20000\n");
        }
    }
}

#[test]
fn headers_that_reading_does_not_need_trouble_only_a_callers_own_store() {
    let folder = with_table();
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_all().build().unwrap();
    for (name, value, cause) in [
        ("content-length", "", "no `Content-Length`"),
        ("content-disposition", "inline; filename=ö", "not ASCII"),
        ("last-modified", "Sun Nov  6 08:49:37 1994", "Last-Modified"),
    ] {
        let replies = [WithHeader(name, value)];
        for run in look_up(&folder, &replies) {
            run.succeeds().prints("20000\n");
        }
        let store = HttpBuilder::new()
            .with_url(serve(vec![0; 9], &replies).url)
            .with_client_options(ClientOptions::new().with_allow_http(true));
        let object = StoredObject::new(Arc::new(store.build().unwrap()), "t");
        let error = runtime.block_on(object.read(0..1)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn another_origin_gets_no_secret_after_a_redirect() {
    let folder = with_table();
    let other = serve(folder.read("t.dictc"), &[Range(Some("\"1\""))]);
    for run in look_up(&folder, &[Moved(other.url.clone().leak())]) {
        run.succeeds().prints("20000\n");
    }
    let requests = other.requests.lock().unwrap().concat();
    assert!(requests.contains("if-match") && !requests.contains("hush"));
}

#[test]
fn the_same_origin_gets_the_token_under_either_name() {
    let folder = with_table();
    for name in ["AWS_SESSION_TOKEN", "AWS_TOKEN"] {
        let server = serve(folder.read("t.dictc"), &[Moved("/b/new"), Range(None)]);
        let more = [(name, "hush-token"), ("AWS_ENDPOINT_URL", &server.url)];
        let variables = [&SECRETS[..2], &more].concat();
        run(&folder, "id zebra -d s3://b/t", &variables).succeeds();
        let second = &server.requests.lock().unwrap()[1];
        assert!(second.starts_with("GET /b/new ") && second.contains("token: hush-token"));
    }
}

#[test]
#[ignore = "waits out the retries; .ci/s3 runs it"]
fn a_request_that_times_out_while_others_finish_gets_another_turn() {
    let folder = with_table();
    // The two columns are fetched side by side. One arrives, and the other waits past its retries.
    let mut replies = vec![Range(None); 3];
    replies.extend([Late(23_000), Range(None)]);
    let server = serve(folder.read("t.dictc"), &replies);
    let query = format!("id zebra --values -d {}/t.dictc", server.url);
    let expected = run(&folder, "id zebra --values -d t.dictc", &[]).stdout;
    assert!(run(&folder, &query, &[]).succeeds().stdout == expected);
}
