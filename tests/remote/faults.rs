//! Stores that fail or lie, and files that cannot be read in parts.

use std::io;
use std::panic::catch_unwind;

use dictc::{Error, Layout, Options};
use fastrand::Rng;
use futures_executor::block_on;

use crate::store::{Fault, Store};
use crate::{harness, samples};

#[track_caller]
fn says<T>(result: dictc::Result<T>, part: &str) {
    let message = result.err().expect("an error").to_string();
    assert!(message.contains(part), "no {part:?} in {message:?}");
}

#[test]
fn a_bad_reply_is_an_error_and_the_call_can_be_repeated() {
    let faults: [(Fault, &str); 4] = [
        (|_, reply| Ok(reply[1..].to_vec()), "the reply is short"),
        (|object, _| Ok(object.to_vec()), "ignores ranges"),
        (|_, reply| Ok(vec![0; reply.len()]), "damaged"),
        (|_, _| Err(io::Error::other("no route").into()), "no route"),
    ];
    let terms = samples::terms(1000, 1);
    for deep in [false, true] {
        let store = Store::new(&samples::file(Options::default(), &terms, deep));
        for (fault, message) in faults {
            block_on(async {
                let dict = store.open(1 << 20).await.unwrap();
                let mut stream = dict.stream(5..);
                *store.fault.lock().unwrap() = Some(fault);
                assert!(store.open(0).await.is_err());
                says(dict.id(&terms[5]).await, message);
                says(dict.term(5).await, message);
                says(dict.prefix("b").await, message);
                says(dict.column("text").unwrap().values(&[5]).await, message);
                says(stream.next().await, message);

                *store.fault.lock().unwrap() = None;
                assert_eq!(dict.id(&terms[5]).await.unwrap(), Some(5));
                assert_eq!(stream.next().await.unwrap(), Some((5, &terms[5][..])));
            });
        }
    }
}

#[test]
fn a_flipped_bit_in_anything_that_is_read_is_an_error() {
    let (terms, mut rng) = (samples::terms(400, 1), Rng::with_seed(1));
    let store = Store::new(&samples::file(Options::default(), &terms, true));
    let read = async || {
        let dict = store.open(0).await?;
        dict.id(&terms[700]).await?;
        dict.column("n")?.values(&[700]).await
    };
    block_on(read()).unwrap();
    let mut requests = store.requests();
    // The last eight bytes are the checksum of the whole file.
    requests[0].end -= 8;
    for request in requests {
        let ends = [request.start, request.end - 1];
        for at in ends
            .into_iter()
            .chain([0; 9].map(|_| rng.u64(request.clone())))
        {
            store.object.lock().unwrap()[at as usize] ^= 4;
            says(block_on(read()), "damaged");
            store.object.lock().unwrap()[at as usize] ^= 4;
        }
    }
}

#[test]
fn an_object_that_is_replaced_unannounced_gives_no_answer() {
    let file = |seed| samples::file(Options::default(), &samples::terms(1000, seed), false);
    let store = Store::new(&file(1));
    let dict = block_on(store.open(0)).unwrap();
    *store.object.lock().unwrap() = file(2);
    says(block_on(dict.id("b1000")), "replaced");
}

#[test]
fn what_is_no_paged_dictionary_is_refused_with_the_reason() {
    let open = |file: &[u8]| block_on(Store::new(file).open(0));
    let terms = samples::terms(2000, 1);
    let louds = samples::file(Options::new(Layout::Louds), &terms, false);
    says(
        open(&louds),
        "louds layout cannot be read in parts; download it",
    );
    let old = include_bytes!("../golden/v1-front-multi.dictc");
    for file in [old, &[&old[..], &[0; 100_000]].concat()[..]] {
        says(open(file), "format 1 cannot be read in parts; download it");
    }
    for file in [&b""[..], b"text", &[b'x'; 100_000]] {
        assert!(matches!(open(file), Err(Error::NotADictionary)));
    }
    let file = samples::file(Options::default(), &terms, false);
    for len in [9, 500, file.len() - 1] {
        says(open(&file[..len]), "cut short");
    }
}

#[test]
fn damage_with_sound_checksums_never_panics() {
    assert!((0..3).all(|sample| harness::check(&[sample], 1)));
    let mut failures = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let mut input = vec![0; 1 + harness::EDIT_LEN * rng.usize(1..4)];
        rng.fill(&mut input);
        // Directories lie at the start of each part.
        input[3] *= u8::from(rng.bool());
        let is_whole = catch_unwind(|| harness::check(&input, 1));
        failures += u32::from(!is_whole.unwrap_or_else(|_| panic!("seed {seed}")));
    }
    assert!(failures > 20);
}
