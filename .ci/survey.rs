//! Reads and builds dictionaries, and prints a line for each that must be the same on every machine.
//!
//! `.ci/machines` compiles it for each of them, with the list of golden files in `GOLDEN`.

use dictc::{Coding, Dictionary, Fuzzy, Layout, Options, Result, Sorter, Value};

/// Part of the program, since WebAssembly has no files.
const GOLDEN: &[(&str, &[u8])] = &include!(env!("GOLDEN"));
const WORDS: &str = include_str!("../data/words.txt");
/// Lookups are slow under an emulator. A prime step still meets every place in a block.
const LOOKUP_STEP: u64 = 17;

fn main() {
    std::panic::set_hook(Box::new(|panic| print(&panic.to_string())));
    survey().unwrap();
}

fn survey() -> Result<()> {
    for &(name, bytes) in GOLDEN {
        let golden = Dictionary::from_bytes(bytes)?;
        describe(name, &golden)?;
        let anew = digest(&rebuild(&golden)?);
        print(&format!("{name}, built anew: file {anew:016x}"));
    }
    let digests = (0..1000).map(|number| format!("{:016x}", digest(number.to_string())));
    let mut terms = Vec::from_iter(WORDS.lines().take(3000).map(String::from).chain(digests));
    terms.sort();
    for layout in [Layout::Front, Layout::Louds] {
        for coding in [Coding::Plain, Coding::Huffman, Coding::Multi] {
            let options = Options::new(layout).coding(coding);
            let mut sorter = Sorter::new(options.hash_index(coding == Coding::Plain))?;
            terms.iter().rev().try_for_each(|it| sorter.insert(it))?;
            let dict = Dictionary::from_bytes(sorter.finish()?)?;
            assert!(
                dict.iter()
                    .map(|it| it.1)
                    .eq(terms.iter().map(String::as_bytes))
            );
            describe(&format!("words and digests, {layout}, {coding}"), &dict)?;
        }
    }
    Ok(())
}

/// The same terms and values in today's format, so that all that a golden file has is written too.
fn rebuild(dict: &Dictionary) -> Result<Vec<u8>> {
    let mut options = Options::new(dict.layout())
        .coding(dict.coding())
        .hash_index(dict.has_hash_index())
        .infix_index(dict.has_infix_index())
        .typo_index(dict.has_typo_index());
    for column in dict.all_columns() {
        options = options.typed_column(column.name(), column.value_type());
    }
    let mut sorter = Sorter::new(options)?;
    for (id, term) in dict.iter() {
        sorter.insert_row(term, &row(dict, id))?;
    }
    sorter.finish()
}

/// Checks that the lookups agree with a walk, and prints digests of the file and of its answers.
fn describe(name: &str, dict: &Dictionary) -> Result<()> {
    dict.verify()?;
    let mut answers = Vec::new();
    for (id, term) in dict.iter() {
        answers.push(digest(&term));
        if id % LOOKUP_STEP == 0 {
            assert_eq!(dict.id(&term), Some(id), "{name}");
            assert_eq!(dict.term(id).as_ref(), Some(&term), "{name}");
            let half = &term[..term.len() / 2];
            let found = (dict.id(half), dict.prefix(half).ids(), row(dict, id));
            answers.push(digest(format!("{found:?}")));
        }
    }
    let near = dict.search(Fuzzy::new("id:a", 2)?).count();
    let best = dict.suggester().suggest("id:ab", 5)?;
    let answers = digest(format!("{answers:x?} {near} {best:?}"));
    let (len, file) = (dict.len(), digest(dict.as_bytes()));
    print(&format!(
        "{name}: {len} terms, file {file:016x}, answers {answers:016x}"
    ));
    Ok(())
}

fn row(dict: &Dictionary, id: u64) -> Vec<Value<'_>> {
    Vec::from_iter(dict.all_columns().map(|column| column.get(id).unwrap()))
}

/// FNV-1a, which no version of Rust and no size of pointer changes.
fn digest(bytes: impl AsRef<[u8]>) -> u64 {
    let add = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    bytes.as_ref().iter().fold(0xCBF2_9CE4_8422_2325, add)
}

#[cfg(not(target_family = "wasm"))]
fn print(line: &str) {
    println!("{line}");
}

#[cfg(target_family = "wasm")]
fn print(line: &str) {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        safe fn print(start: *const u8, len: usize);
    }
    print(line.as_ptr(), line.len());
}
