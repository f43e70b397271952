//! Edit distances the slow way.

/// The edit distance from `query` to each prefix of `term`, by the textbook's table.
pub fn distances<T: Copy + PartialEq>(query: &[T], term: &[T], transpositions: bool) -> Vec<u32> {
    let mut table = vec![vec![0; term.len() + 1]; query.len() + 1];
    for i in 0..=query.len() {
        for j in 0..=term.len() {
            table[i][j] = if i == 0 || j == 0 {
                (i + j) as u32
            } else {
                let replaced = table[i - 1][j - 1] + u32::from(query[i - 1] != term[j - 1]);
                replaced.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1)
            };
            if transpositions
                && i > 1
                && j > 1
                && (query[i - 1], query[i - 2]) == (term[j - 2], term[j - 1])
            {
                table[i][j] = table[i][j].min(table[i - 2][j - 2] + 1);
            }
        }
    }
    table.pop().unwrap()
}
