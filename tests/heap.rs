//! What lookups allocate, and what an open dictionary holds.

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::BTreeSet;

use common::{build, variants_with_hash};
use dictc::{Builder, Dictionary, Options, ValueType};

thread_local! {
    /// This thread's allocations, and the bytes that it holds.
    static USED: Cell<(usize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: the system allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        USED.set((USED.get().0 + 1, USED.get().1 + layout.size() as isize));
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        USED.set((USED.get().0, USED.get().1 - layout.size() as isize));
        // SAFETY: the caller keeps the contract of `dealloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn opening_holds_little_and_lookups_allocate_nothing() {
    let long = "long".repeat(2000);
    let words = include_str!("../data/words.txt").lines().chain([&long[..]]);
    let words = Vec::from_iter(BTreeSet::from_iter(words));
    for options in variants_with_hash() {
        let bytes = build(options, &words).as_bytes().to_vec();
        let (limit, before) = ((bytes.len() / 4).max(128 << 10), USED.get().1);
        let dict = Dictionary::from_bytes(bytes).unwrap();
        let held = USED.get().1 - before;
        assert!(held < limit as isize, "{dict:?} holds {held} bytes");

        let mut buffer = Vec::with_capacity(1 << 17);
        let before = USED.get().0;
        for word in words.iter().step_by(50).chain([&&long[..]]) {
            assert!(dict.term_into(dict.id(word).unwrap(), &mut buffer));
            assert_eq!(buffer, word.as_bytes());
        }
        assert_eq!(USED.get().0, before, "{dict:?}");
    }
}

#[test]
fn a_builder_holds_no_more_of_its_columns_than_it_may() {
    const MEMORY: usize = 1 << 20;
    let options = Options::default().memory(MEMORY).column("hash");
    let (mut rng, before) = (fastrand::Rng::with_seed(1), USED.get().1);
    let mut builder = Builder::with_options(options.typed_column("text", ValueType::Text)).unwrap();
    for id in 0..200_000u32 {
        let values = [rng.u64(..).into(), "some text".into()];
        builder.insert_row(id.to_be_bytes(), &values).unwrap();
        assert!(USED.get().1 - before < 2 * MEMORY as isize);
    }
}
