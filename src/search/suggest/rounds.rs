//! Gathering suggestions in rounds, each of which allows one more edit, until there are enough.
//!
//! A round costs about ten times the one before, so little is wasted by starting afresh.

use super::nfa::Extent;
use super::normalizer::Normalizer;
use super::shortlist::Shortlist;
use super::{Ranking, Suggestion, likely};

/// [`Ranking::Likely`] weighs this many of a round's terms, those with the highest values, unless
/// more are asked for.
const CANDIDATES: usize = 32;
/// It weighs no farther corrections against the nearer once it has this many. They would hardly
/// ever win, and finding them would take ten times as long.
const ENOUGH_CORRECTIONS: usize = 5;

/// The best `n` terms within `most` edits of `query`.
pub(super) fn gather<N: Normalizer>(
    mut list: Shortlist,
    query: &[u8],
    most: u32,
    extent: Extent,
    ranking: Ranking,
    n: usize,
) -> Vec<Suggestion> {
    if extent == Extent::Whole {
        list.add_exact(query);
    }
    // Unless they are folded, no other term can be the query without an edit.
    let least = u32::from(extent == Extent::Whole && N::IS_IDENTITY);
    let query = &N::normalize(query);
    // The terms before this one have their final places.
    let mut settled = list.terms.len();

    for distance in least..=most {
        if settled >= n {
            break;
        }
        let before = list.terms.len();
        let wanted = match ranking {
            Ranking::Edits => n - settled,
            Ranking::Likely => n.max(CANDIDATES),
        };
        list.add_within::<N>(query, distance, extent, wanted);

        if ranking == Ranking::Likely {
            let (terms, any_word) = (&mut list.terms, list.any_word);
            if extent == Extent::Start {
                // They may include nearer terms that an earlier round had no room for.
                for it in &mut terms[before..] {
                    it.distance = likely::prefix_distance::<N>(query, &it.term, distance, any_word);
                }
            }
            let has_enough = extent == Extent::Whole && terms.len() >= ENOUGH_CORRECTIONS;
            if distance < most && !has_enough {
                continue;
            }
            likely::sort::<N>(&mut terms[settled..], query, extent, any_word);
        }
        settled = list.terms.len();
    }
    list.terms.truncate(n);
    list.terms
}
