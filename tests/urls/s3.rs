//! A real S3 server, which `.ci/s3` starts on loopback.

use std::sync::Arc;

use dictc::Error;
use dictc::remote::object_store::{ObjectStoreExt, aws::AmazonS3Builder};
use dictc::remote::{RemoteOptions, StoredObject};

use crate::{answers_alike, run, with_table};

const KEY_ID: &str = "tester";
const SECRET: &str = "not-a-secret";

#[test]
#[ignore = "needs the server that .ci/s3 starts"]
fn a_bucket_answers_as_the_file_does_until_the_object_is_replaced() {
    let port: u16 = std::env::var("DICTC_TEST_S3_PORT")
        .unwrap()
        .parse()
        .unwrap();
    let endpoint = format!("http://127.0.0.1:{port}");
    let bucket = |name| {
        let store = (AmazonS3Builder::new().with_bucket_name(name))
            .with_access_key_id(KEY_ID)
            .with_secret_access_key(SECRET)
            .with_endpoint(&endpoint)
            .with_allow_http(true);
        Arc::new(store.build().unwrap())
    };
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_all().build().unwrap();
    let put = |name, key: &str, file: Vec<u8>| {
        let stored = runtime.block_on(bucket(name).put(&key.into(), file.into()));
        stored.unwrap();
    };
    let (folder, small) = (with_table(), crate::Folder::with_words(""));
    put("private", "a/t.dictc", folder.read("t.dictc"));
    put("private", "small", small.read("words.dictc"));
    put("public", "t.dictc", folder.read("t.dictc"));

    let at = ("AWS_ENDPOINT_URL", &endpoint[..]);
    let signed_with = |it| {
        [
            at,
            ("AWS_ACCESS_KEY_ID", KEY_ID),
            ("AWS_SECRET_ACCESS_KEY", it),
        ]
    };
    let (signed, unsigned) = (signed_with(SECRET), [at, ("AWS_SKIP_SIGNATURE", "true")]);
    answers_alike(&folder, "s3://private/a/t.dictc", &signed);
    answers_alike(&folder, "s3://public/t.dictc", &unsigned);
    answers_alike(&folder, &format!("{endpoint}/public/t.dictc"), &[]);
    let id =
        |key, variables: &[_]| run(&folder, &format!("id cat -d s3://private/{key}"), variables);
    id("small", &signed).succeeds().prints("4\n");
    id("absent", &signed).fails().says("no such object");
    id("small", &unsigned).fails().says("access is denied");
    id("small", &signed_with("wrong"))
        .fails()
        .says("SignatureDoesNotMatch");

    let (options, object) = (
        RemoteOptions::new().cache(0),
        StoredObject::new(bucket("private"), "a/t.dictc"),
    );
    let dict = runtime.block_on(options.open(object)).unwrap();
    assert_eq!(runtime.block_on(dict.id("zebra")).unwrap(), Some(20_000));
    put("private", "a/t.dictc", folder.read("t.tsv"));
    let after = runtime.block_on(dict.id("zebra"));
    assert!(matches!(after, Err(Error::Replaced)), "{after:?}");
}
