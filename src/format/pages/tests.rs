use super::*;
use crate::bits::dispatch;

/// A file of pages that each hold their separator, and the first ID of each and of the end.
fn paged(
    separators: &[Vec<u8>],
    root_limit: usize,
    rng: &mut fastrand::Rng,
) -> (Vec<u8>, Pages, Vec<u64>) {
    let (mut file, mut firsts, temp_dir) = (Vec::new(), vec![0], std::env::temp_dir());
    let mut writer = PageWriter::new(&mut file, &temp_dir);
    for separator in separators {
        let ids = 1 + (rng.u64(..1000) >> rng.u32(..12));
        writer.push(separator, ids, separator).unwrap();
        firsts.push(firsts[firsts.len() - 1] + ids);
    }
    let root = writer.finish(root_limit).unwrap();
    let pages = Pages {
        section: Span::new(0..file.len()),
        root_span: Span::new(file.len()..file.len() + root.len()),
        root: Node::parse(&root).unwrap(),
    };
    ([file, root].concat(), pages, firsts)
}

fn random_string(rng: &mut fastrand::Rng) -> Vec<u8> {
    let parts: [&[u8]; 5] = [b"\0", b"a", b"\xFF", b"seven/7", b"a rather long folder/"];
    (0..rng.usize(..8))
        .flat_map(|_| rng.choice(parts).unwrap())
        .copied()
        .collect()
}

fn own_separator(_: &Page, bytes: &[u8]) -> Result<Vec<u8>, &'static str> {
    Ok(bytes[..bytes.len() - SLACK].to_vec())
}

#[test]
fn finds_the_page_that_a_binary_search_finds_at_any_height() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (count, root_limit, height) in [
        (0, 0, 0),
        (1, 0, 0),
        (9, 9999, 0),
        (9000, 1 << 20, 0),
        (9000, 9999, 1),
        (9000, 0, 2),
    ] {
        let separators =
            std::collections::BTreeSet::from_iter((0..count).map(|_| random_string(&mut rng)));
        let separators = Vec::from_iter(separators);
        let (file, pages, firsts) = paged(&separators, root_limit, &mut rng);
        let len = firsts[separators.len()];
        assert_eq!(pages.root.height(), height);
        pages.verify(&file, len, own_separator).unwrap();
        assert!(pages.verify(&file, len + 1, own_separator).is_err());
        for _ in 0..3000 {
            let key = random_string(&mut rng);
            let expected = separators
                .partition_point(|separator| *separator <= key)
                .checked_sub(1);
            let found = Key::with(&key, |key| dispatch!(|cpu| pages.by_key(cpu, &file, key)));
            assert_eq!(
                found.map(|(page, _)| page.first_id),
                expected.map(|number| firsts[number])
            );
            if len > 0 {
                let id = rng.u64(..len);
                let expected = firsts.partition_point(|&first| first <= id) - 1;
                let page = pages.by_id(&file, id).unwrap();
                assert_eq!(
                    own_separator(&page, pages.bytes(&file, &page).unwrap()).unwrap(),
                    separators[expected]
                );
            }
        }
    }
}

#[test]
fn damage_to_any_page_or_node_is_noticed_and_no_search_panics() {
    let mut rng = fastrand::Rng::with_seed(2);
    let separators =
        std::collections::BTreeSet::from_iter((0..60).map(|_| random_string(&mut rng)));
    let separators = Vec::from_iter(separators);
    let (file, pages, firsts) = paged(&separators, 0, &mut rng);
    for at in 0..pages.section.len() {
        let mut file = file.clone();
        file[at] ^= 1 << rng.u8(..8);
        assert!(
            pages
                .mismatch(
                    &file,
                    &pages.root,
                    pages.root_span.of(&file),
                    &mut pages.size()
                )
                .is_some()
        );
        let _ = pages.verify(&file, firsts[separators.len()], own_separator);
        for (separator, &id) in separators.iter().zip(&firsts) {
            pages.by_id(&file, id);
            Key::with(separator, |key| {
                dispatch!(|cpu| pages.by_key(cpu, &file, key))
            });
        }
    }
}
