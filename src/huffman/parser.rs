//! Splitting tokens into the cheapest run of symbols.
//!
//! This is a shortest path, found from the back. A trie lists the symbols that start at a position:
//!
//! ```text
//! cost[end] = 0
//! cost[i] = the least cost(symbol) + cost[i + len(symbol)], over the symbols that match at i
//! ```

/// A trie of symbols as a double array: a node's child by `token` is at `children + token`.
pub(crate) struct Parser {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    children: u32,
    symbol: u16,
    cost: u16,
}

const NO_SYMBOL: u16 = u16::MAX;
const FREE: Node = Node {
    parent: u32::MAX,
    children: 0,
    symbol: 0,
    cost: NO_SYMBOL,
};
/// The root has no slot: the node of a single token is at that token.
const ROOT: u32 = u32::MAX - 1;

/// Working memory for [`Parser::parse`], kept between calls.
#[derive(Default)]
pub(crate) struct ParseBuffer(Vec<Choice>);

/// The first symbol of the cheapest split from one position to the end.
#[derive(Clone, Copy, Default)]
struct Choice {
    cost_to_end: u32,
    symbol: u16,
    len: u16,
}

impl Parser {
    /// The most tokens parsed at once; symbols do not span longer stretches.
    const WINDOW: usize = 1 << 14;

    /// A parser for distinct `symbols`, of which the first `alphabet` are the single tokens.
    pub(super) fn new(alphabet: usize, symbols: &[Vec<u16>], costs: &[u16]) -> Self {
        let mut order: Vec<usize> = (0..symbols.len()).collect();
        order.sort_unstable_by_key(|&symbol| &symbols[symbol]);

        let mut nodes = vec![FREE; alphabet];
        let (mut first_free, mut last_fit) = (0, 0);
        let mut branches = Vec::new();
        let mut pending = vec![(ROOT, 0, &order[..])];
        while let Some((parent, depth, below)) = pending.pop() {
            let token = |symbol: usize| usize::from(symbols[symbol][depth]);
            branches.clear();
            branches.extend(
                below
                    .chunk_by(|&a, &b| token(a) == token(b))
                    .map(|run| (token(run[0]), run)),
            );

            let is_free = |slot: usize| {
                nodes
                    .get(slot)
                    .is_none_or(|node| node.parent == FREE.parent)
            };
            while !is_free(first_free) {
                first_free += 1;
            }
            // A single child fits in any free slot. Several rarely fit among the early gaps, so
            // their search starts where the last such search ended.
            let lowest = branches[0].0;
            let mut children = if branches.len() == 1 {
                first_free
            } else {
                last_fit
            }
            .saturating_sub(lowest);
            while !branches.iter().all(|&(token, _)| is_free(children + token)) {
                children += 1;
            }
            if branches.len() > 1 {
                last_fit = children + lowest;
            }

            nodes.resize(nodes.len().max(children + alphabet), FREE);
            if parent != ROOT {
                nodes[parent as usize].children = children as u32;
            }
            for &(token, mut run) in &branches {
                let node = &mut nodes[children + token];
                node.parent = parent;
                if symbols[run[0]].len() == depth + 1 {
                    (node.symbol, node.cost) = (run[0] as u16, costs[run[0]].min(NO_SYMBOL - 1));
                    run = &run[1..];
                }
                if !run.is_empty() {
                    pending.push(((children + token) as u32, depth + 1, run));
                }
            }
        }
        Self { nodes }
    }

    /// Gives `emit` the symbols that make up `tokens` at the least cost.
    #[inline]
    pub(crate) fn parse<T: Copy + Into<usize>>(
        &self,
        tokens: &[T],
        buffer: &mut ParseBuffer,
        mut emit: impl FnMut(u16),
    ) {
        for window in tokens.chunks(Self::WINDOW) {
            let choices = self.choose(window, window.len(), buffer);
            let mut at = 0;
            while at < window.len() {
                emit(choices[at].symbol);
                at += usize::from(choices[at].len);
            }
        }
    }

    /// The cost of a symbol's `tokens` if that symbol did not exist.
    pub(super) fn cost_in_parts(&self, tokens: &[u16], buffer: &mut ParseBuffer) -> u32 {
        self.choose(tokens, tokens.len() - 1, buffer)[0].cost_to_end
    }

    /// Finds the shortest path from the back, with a first symbol of at most `first_limit` tokens.
    #[inline]
    fn choose<'b, T: Copy + Into<usize>>(
        &self,
        tokens: &[T],
        first_limit: usize,
        buffer: &'b mut ParseBuffer,
    ) -> &'b [Choice] {
        if buffer.0.len() <= tokens.len() {
            buffer.0.resize(tokens.len() + 1, Choice::default());
        }
        let choices = &mut buffer.0[..=tokens.len()];
        choices[tokens.len()] = Choice::default();
        for start in (0..tokens.len()).rev() {
            let limit = if start == 0 {
                first_limit
            } else {
                tokens.len()
            };
            let mut at: usize = tokens[start].into();
            let mut node = self.nodes[at];
            let mut end = start + 1;
            // The cost is in the high bits, so one `min` picks the symbol too, without a branch.
            let mut best = u64::MAX;
            loop {
                let cost = u64::from(node.cost) + u64::from(choices[end].cost_to_end);
                let choice = cost << 32 | ((end - start) as u64) << 16 | u64::from(node.symbol);
                best = best.min(if node.cost == NO_SYMBOL {
                    u64::MAX
                } else {
                    choice
                });
                if end == limit {
                    break;
                }
                let child = node.children as usize + tokens[end].into();
                node = self.nodes[child];
                if node.parent as usize != at {
                    break;
                }
                (at, end) = (child, end + 1);
            }
            choices[start] = Choice {
                cost_to_end: (best >> 32) as u32,
                len: (best >> 16) as u16,
                symbol: best as u16,
            };
        }
        choices
    }
}

/// Splitting running text, for which [`Parser::parse`] is too slow.
#[cfg(feature = "archive")]
impl Parser {
    /// Gives `emit` symbols that make up `tokens`. Of the two longest at each step, it takes the one
    /// that reaches further together with its successor.
    pub(crate) fn parse_quickly(&self, mut tokens: &[u16], mut emit: impl FnMut(u16)) {
        let mut here = self.longest_two(tokens);
        while !tokens.is_empty() {
            let [(mut len, mut symbol), shorter] = here;
            here = self.longest_two(&tokens[len..]);
            if shorter.0 > 0 {
                let other = self.longest_two(&tokens[shorter.0..]);
                if shorter.0 + other[0].0 > len + here[0].0 {
                    ((len, symbol), here) = (shorter, other);
                }
            }
            emit(symbol);
            tokens = &tokens[len..];
        }
    }

    /// The two longest symbols that `tokens` start with, as (length, symbol); length 0 if missing.
    #[inline(always)]
    fn longest_two(&self, tokens: &[u16]) -> [(usize, u16); 2] {
        use std::hint::select_unpredictable;

        let (mut longest, mut shorter) = (0, 0);
        let (mut parent, mut children) = (ROOT, 0);
        for (len, &token) in (1usize..).zip(tokens) {
            let at = children + u32::from(token);
            let node = self.nodes[at as usize];
            if node.parent != parent {
                break;
            }
            let is_symbol = node.cost != NO_SYMBOL;
            shorter = select_unpredictable(is_symbol, longest, shorter);
            longest =
                select_unpredictable(is_symbol, len << 16 | usize::from(node.symbol), longest);
            (parent, children) = (at, node.children);
        }
        [longest, shorter].map(|found| (found >> 16, found as u16))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn least_cost(tokens: &[u16], symbols: &[Vec<u16>], costs: &[u16]) -> u32 {
        let ways = symbols.iter().zip(costs).filter_map(|(symbol, &cost)| {
            Some(u32::from(cost) + least_cost(tokens.strip_prefix(&symbol[..])?, symbols, costs))
        });
        ways.min().unwrap_or(0)
    }

    #[cfg(feature = "archive")]
    #[test]
    fn the_quick_split_gives_up_a_long_symbol_for_a_longer_one() {
        let symbols = [vec![0], vec![1], vec![0, 1], vec![1, 1, 1]];
        let mut split = Vec::new();
        Parser::new(2, &symbols, &[1; 4]).parse_quickly(&[0, 1, 1, 1, 0, 1], |it| split.push(it));
        assert_eq!(split, [0, 3, 2]);
    }

    #[test]
    fn finds_the_cheapest_split() {
        let mut rng = fastrand::Rng::with_seed(6);
        for _ in 0..200 {
            let mut text = |len: std::ops::Range<usize>| -> Vec<u16> {
                (0..rng.usize(len)).map(|_| rng.u16(..3)).collect()
            };
            let tokens = text(0..12);
            let longer: std::collections::BTreeSet<_> = (0..25).map(|_| text(2..5)).collect();
            let symbols: Vec<_> = (0..3).map(|token| vec![token]).chain(longer).collect();
            let costs: Vec<u16> = symbols.iter().map(|_| rng.u16(1..50)).collect();

            let (mut joined, mut cost) = (Vec::<u16>::new(), 0);
            Parser::new(3, &symbols, &costs).parse(
                &tokens,
                &mut ParseBuffer::default(),
                |symbol| {
                    joined.extend(&symbols[usize::from(symbol)]);
                    cost += u32::from(costs[usize::from(symbol)]);
                },
            );
            assert_eq!(joined, tokens);
            assert_eq!(cost, least_cost(&tokens, &symbols, &costs));
        }
    }
}
