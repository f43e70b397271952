//! The queries of a run: seeded, so every contender and every run gets the same ones.

use fastrand::Rng;

use crate::harness::Terms;

const SEED: u64 = 4821;

/// Terms of the list, drawn uniformly, with their ranks.
pub fn hits(list: &Terms, count: usize) -> (Terms, Vec<u64>) {
    let mut rng = Rng::with_seed(SEED);
    let ranks: Vec<_> = (0..count).map(|_| rng.u64(..list.len() as u64)).collect();
    let terms: Vec<_> = ranks.iter().map(|&it| list.bytes[it as usize]).collect();
    (Terms::new(&terms), ranks)
}

/// Absent terms, each a term of the list with one character replaced or added. The new
/// character comes from another term, so no library can reject it by its alphabet.
pub fn misses(list: &Terms, count: usize) -> Terms {
    let mut rng = Rng::with_seed(SEED);
    let mut misses = Vec::with_capacity(count);
    while misses.len() < count {
        let [term, donor] = [(); 2].map(|()| list.bytes[rng.usize(..list.len())]);
        let (mut edited, donor) = (characters(term), characters(donor));
        let character = donor[rng.usize(..donor.len())];
        let position = rng.usize(..=edited.len());
        match edited.get_mut(position) {
            Some(old) => *old = character,
            None => edited.push(character),
        }
        let edited = edited.concat();
        if list.bytes.binary_search(&edited.as_slice()).is_err() {
            misses.push(edited);
        }
    }
    Terms::new(&misses)
}

/// Splits a term before each byte that does not continue a UTF-8 character.
fn characters(term: &[u8]) -> Vec<&[u8]> {
    term.chunk_by(|_, next| next & 0xC0 == 0x80).collect()
}
