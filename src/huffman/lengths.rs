//! From symbol counts to length-limited code lengths.

/// The code length of each symbol: none for a count of zero, otherwise 1 to `limit` bits.
///
/// At most `2^limit` symbols may occur. Of equal counts, the lower symbol never
/// gets the longer code, so the result depends on the counts alone.
pub(crate) fn code_lengths(counts: &[u64], limit: u8) -> Vec<u8> {
    let mut rarest_first: Vec<usize> = (0..counts.len()).filter(|&s| counts[s] > 0).collect();
    assert!(
        rarest_first.len() <= 1 << limit,
        "too many symbols for the limit"
    );
    rarest_first.sort_unstable_by_key(|&symbol| (counts[symbol], !symbol));

    let mut codes_of_len = vec![0; usize::from(limit) + 1];
    for depth in leaf_depths(rarest_first.iter().map(|&symbol| counts[symbol]).collect()) {
        codes_of_len[depth.clamp(1, limit.into())] += 1;
    }
    make_room(&mut codes_of_len);

    let longest_first = (1..=limit)
        .rev()
        .flat_map(|len| std::iter::repeat_n(len, codes_of_len[usize::from(len)]));
    let mut lengths = vec![0; counts.len()];
    for (symbol, len) in rarest_first.into_iter().zip(longest_first) {
        lengths[symbol] = len;
    }
    lengths
}

/// The depths in a Huffman tree of leaves with ascending `weights`.
fn leaf_depths(mut weights: Vec<u64>) -> Vec<usize> {
    let leaves = weights.len();
    let nodes = (2 * leaves).saturating_sub(1);
    let mut parents = vec![0; nodes];
    // Inner nodes are made in ascending weight too, so two queues replace a heap.
    let (mut leaf, mut inner) = (0, leaves);
    for parent in leaves..nodes {
        let mut weight = 0;
        for _ in 0..2 {
            let take_leaf = leaf < leaves && (inner == parent || weights[leaf] <= weights[inner]);
            let queue = if take_leaf { &mut leaf } else { &mut inner };
            weight += weights[*queue];
            parents[*queue] = parent;
            *queue += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; nodes];
    for node in (0..nodes.saturating_sub(1)).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaves);
    depths
}

/// Shortening codes to the limit breaks Kraft's inequality. This lengthens others until it holds.
fn make_room(codes_of_len: &mut [usize]) {
    let limit = codes_of_len.len() - 1;
    let used: usize = (1..=limit)
        .map(|len| codes_of_len[len] << (limit - len))
        .sum();
    for _ in 1 << limit..used {
        // The deepest leaf above the limit becomes the parent of itself and one at the limit.
        let len = (1..limit)
            .rfind(|&len| codes_of_len[len] > 0)
            .expect("the symbols fit");
        codes_of_len[len] -= 1;
        codes_of_len[len + 1] += 2;
        codes_of_len[limit] -= 1;
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;
    use std::collections::BinaryHeap;

    use super::*;

    #[test]
    fn costs_what_the_textbook_tree_costs() {
        let mut rng = fastrand::Rng::with_seed(4);
        for symbols in 2..100 {
            let counts: Vec<u64> = (0..symbols).map(|_| rng.u64(1..200)).collect();
            let mut heap: BinaryHeap<_> = counts.iter().copied().map(Reverse).collect();
            let mut optimum = 0;
            while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
                optimum += a + b;
                heap.push(Reverse(a + b));
            }
            let lengths = code_lengths(&counts, 18);
            let cost = counts
                .iter()
                .zip(lengths)
                .map(|(count, len)| count * u64::from(len));
            assert_eq!(cost.sum::<u64>(), optimum);
        }
    }

    #[test]
    fn skewed_counts_fill_the_code_space_within_the_limit() {
        let counts: Vec<u64> = (0..40).map(|power| 1 << power).collect();
        for limit in [6, 11, 18] {
            let lengths = code_lengths(&counts, limit);
            assert_eq!(lengths.iter().max(), Some(&limit));
            assert_eq!(
                lengths.iter().map(|len| 1 << (limit - len)).sum::<u32>(),
                1 << limit
            );
        }
    }

    #[test]
    fn a_lone_symbol_takes_one_bit() {
        assert_eq!(code_lengths(&[0, 9, 0], 8), [0, 1, 0]);
        assert_eq!(code_lengths(&[0, 0], 8), [0, 0]);
    }
}
