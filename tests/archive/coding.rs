//! The codings: exact, small, and as the format's page says.

use std::io::Read;

use dictc::archive::{Archive, PackOptions};
use dictc::{Coding, Error};

use crate::second_reader::tar_stream;
use crate::support::*;

fn symbols(archive: &[u8]) -> Vec<String> {
    let block = Archive::new(archive)
        .unwrap()
        .blocks()
        .unwrap()
        .next()
        .unwrap();
    let table = block.unwrap().codes().unwrap().unwrap();
    table
        .codes()
        .iter()
        .map(|code| code.symbol().to_owned())
        .collect()
}

#[test]
fn both_readers_restore_any_bytes() {
    let chinese = text(CHINESE, 30_000);
    let mut samples = vec![
        Vec::new(),
        vec![0; 70_000],
        (0..=255).cycle().take(20_000).collect(),
        noise(9_000),
        text(LATIN, 30_000).into(),
        text(('😀', '🙏'), 9_000).into(),
        utf16(&chinese, u16::to_le_bytes),
        utf16(&chinese, u16::to_be_bytes),
        chinese.into(),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let all = samples.concat();
    for _ in 0..20 {
        let cut = |_| &all[rng.usize(..all.len() - 6_000)..][..rng.usize(..6_000)];
        samples.push((0..4).flat_map(cut).copied().collect());
    }
    for (sample, coding) in samples
        .iter()
        .flat_map(|sample| CODINGS.map(|it| (sample, it)))
    {
        let packed = pack(coding, sample);
        assert!(contents(Archive::new(&packed[..])).unwrap() == *sample);

        let stream = tar_stream(&packed);
        let (mut tar, mut read) = (tar::Archive::new(&stream[..]), Vec::new());
        for entry in tar.entries().unwrap() {
            entry.unwrap().read_to_end(&mut read).unwrap();
        }
        assert!(read == *sample);
    }
}

#[test]
fn a_long_stream_gets_new_tables_and_the_same_bytes_each_time() {
    let mut sample = text(LATIN, 4 << 20).into_bytes();
    sample.extend(text(CHINESE, 300_000).bytes());
    for coding in [Coding::Huffman, Coding::Multi] {
        let packed = pack(coding, &sample);
        assert!(packed == pack(coding, &sample));
        assert!(contents(Archive::new(&packed[..])).unwrap() == sample);
        let blocks = Archive::new(&packed[..]).unwrap().blocks().unwrap();
        let codings: Vec<_> = blocks.map(|block| block.unwrap().coding()).collect();
        assert!(codings.len() > 1 && codings.iter().all(|&used| used == coding));
    }
}

#[test]
fn multi_is_much_smaller_than_huffman_on_text() {
    let chinese = text(CHINESE, 200_000);
    let little = utf16(&chinese, u16::to_le_bytes);
    for sample in [text(LATIN, 200_000).into_bytes(), chinese.into(), little] {
        let [plain, huffman, multi] = CODINGS.map(|coding| pack(coding, &sample).len());
        assert!(huffman < plain * 8 / 10, "{huffman} of {plain}");
        assert!(multi < huffman / 2, "{multi} of {huffman}");
    }
}

#[test]
fn symbols_are_whole_characters_within_the_vocabulary() {
    let sample = text(CHINESE, 100_000);
    let is_single_byte =
        |symbol: &&String| symbol.len() == 3 || symbol.starts_with("\"\\x") && symbol.len() == 6;
    let learned = symbols(&pack(Coding::Multi, sample.as_bytes()));
    assert!(
        learned
            .iter()
            .any(|symbol| symbol.matches(|c| c >= '一').count() > 2)
    );
    let broken = learned.iter().filter(|symbol| symbol.contains("\\x"));
    assert!(
        broken.clone().all(|symbol| is_single_byte(&symbol)),
        "{:?}",
        Vec::from_iter(broken)
    );

    let limited = symbols(&pack_with(
        PackOptions::new().vocabulary(10),
        sample.as_bytes(),
    ));
    let characters = limited.iter().filter(|it| it.contains(|c| c >= '一'));
    assert!((5..=10).contains(&characters.count()));
}

#[test]
fn symbols_of_utf16_are_whole_characters_too() {
    let sample = text(CHINESE, 100_000);
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let learned = symbols(&pack(Coding::Multi, &utf16(&sample, to_bytes)));
        let words = learned
            .iter()
            .filter_map(|it| it.strip_prefix("u\"")?.strip_suffix('"'));
        assert!(
            words
                .filter(|word| word.len() > 6 && sample.contains(word))
                .count()
                > 100
        );
    }
}

#[test]
fn runs_and_counters_are_learned() {
    for sample in [vec![0; 300_000], (0..=255).cycle().take(300_000).collect()] {
        assert!(pack(Coding::Multi, &sample).len() < sample.len() / 10);
    }
}

#[test]
fn random_bytes_hardly_grow() {
    let sample = noise(1 << 20);
    for coding in CODINGS {
        assert!(pack(coding, &sample).len() < sample.len() + 1_000);
    }
}

#[test]
fn a_password_hides_names_and_is_checked() {
    let options = PackOptions::new().coding(Coding::Plain);
    assert!(options.clone().password("").start(Vec::new()).is_err());
    let sample = text(LATIN, 100_000).into_bytes();
    let packed = pack_with(options.password("sésame"), &sample);
    assert!(
        !packed
            .windows(5)
            .any(|bytes| bytes == b"file\0" || bytes == &sample[..5])
    );

    let unlocked = |bytes, password| contents(Archive::new(bytes)?.unlock(password));
    assert!(matches!(
        contents(Archive::new(&packed[..])),
        Err(Error::PasswordNeeded)
    ));
    assert!(matches!(
        unlocked(&packed[..], "sesame"),
        Err(Error::WrongPassword)
    ));
    assert!(unlocked(&packed[..], "sésame").unwrap() == sample);
    for len in [40, packed.len() - 1] {
        assert!(matches!(
            unlocked(&packed[..len], "sésame"),
            Err(Error::Damaged { .. })
        ));
    }
}
