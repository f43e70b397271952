//! Union, intersection and difference of dictionaries.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::{fmt, iter, mem};

use super::Iter;
use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::AnyCursor;

/// The terms that are in any of `inputs`.
///
/// ```
/// # fn dictionary(terms: &[&str]) -> dictc::Result<dictc::Dictionary> {
/// #     let mut builder = dictc::Builder::new(dictc::Layout::Front);
/// #     terms.iter().try_for_each(|term| builder.insert(term))?;
/// #     dictc::Dictionary::from_bytes(builder.finish()?)
/// # }
/// let (a, b) = (dictionary(&["ant", "bee"])?, dictionary(&["bee", "cat"])?);
///
/// let mut union = dictc::union([&a, &b]);
/// while let Some((term, sources)) = union.next() {
///     for source in sources {
///         println!("{} is ID {} of input {}", term.escape_ascii(), source.id(), source.input());
///     }
/// }
/// assert_eq!(dictc::intersection([&a, &b]).next().unwrap().0, b"bee");
/// assert_eq!(dictc::difference(&b, [&a]).next().unwrap().0, b"cat");
/// # Ok::<(), dictc::Error>(())
/// ```
pub fn union<'a>(inputs: impl IntoIterator<Item = &'a Dictionary>) -> SetStream<'a> {
    SetStream::new(Operation::Union(BinaryHeap::new()), inputs)
}

/// The terms that are in all of `inputs`. Runs of terms that one of them lacks are skipped.
pub fn intersection<'a>(inputs: impl IntoIterator<Item = &'a Dictionary>) -> SetStream<'a> {
    SetStream::new(Operation::Intersection, inputs)
}

/// The terms of `first`, which is input 0, that are in none of `others`.
pub fn difference<'a>(
    first: &'a Dictionary,
    others: impl IntoIterator<Item = &'a Dictionary>,
) -> SetStream<'a> {
    SetStream::new(
        Operation::Difference(Excluded::new(others)),
        iter::once(first),
    )
}

/// Where a term of a [`SetStream`] or a [`Merge`](crate::Merge) comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    input: usize,
    id: u64,
}

impl Source {
    pub(super) fn new(input: usize, id: u64) -> Self {
        Self { input, id }
    }

    /// The dictionary's place among the inputs, from 0.
    pub fn input(&self) -> usize {
        self.input
    }

    /// The term's ID in that dictionary.
    pub fn id(&self) -> u64 {
        self.id
    }
}

/// The terms of a [`union`], [`intersection`] or [`difference`], in order. It lends them, as a
/// [`Stream`](crate::Stream) does.
#[must_use = "a stream reads nothing until it is asked"]
pub struct SetStream<'a> {
    operation: Operation<'a>,
    /// The inputs that are on the current term, in order. Empty at the end.
    current: Vec<Input<'a>>,
    sources: Vec<Source>,
}

/// With the inputs that are not on the current term.
enum Operation<'a> {
    Union(BinaryHeap<Input<'a>>),
    Intersection,
    Difference(Excluded<'a>),
}

impl<'a> SetStream<'a> {
    fn new(operation: Operation<'a>, inputs: impl IntoIterator<Item = &'a Dictionary>) -> Self {
        SetStream {
            operation,
            current: Input::all(inputs).collect(),
            sources: Vec::new(),
        }
    }

    /// The next term, and the inputs that have it, in their order.
    #[expect(clippy::should_implement_trait, reason = "it lends")]
    pub fn next(&mut self) -> Option<(&[u8], &[Source])> {
        let found = match &mut self.operation {
            Operation::Union(waiting) => next_in_any(&mut self.current, waiting),
            Operation::Intersection => next_in_all(&mut self.current),
            Operation::Difference(others) => next_in_none(self.current.first_mut()?, others),
        };
        if !found {
            self.current.clear();
        }
        self.sources.clear();
        let sources = self.current.iter().map(|input| Source {
            input: input.place,
            id: input.cursor.id(),
        });
        self.sources.extend(sources);
        Some((self.current.first()?.cursor.term(), &self.sources))
    }
}

fn next_in_any<'a>(current: &mut Vec<Input<'a>>, waiting: &mut BinaryHeap<Input<'a>>) -> bool {
    current.retain_mut(|input| input.cursor.advance());
    // One input often supplies a run of terms, and then the heap need not change.
    if let [only] = current.as_mut_slice() {
        match waiting.peek_mut() {
            Some(mut least) if *least > *only => mem::swap(&mut *least, only),
            _ => {}
        }
    } else {
        waiting.extend(current.drain(..));
        current.extend(waiting.pop());
    }
    while let Some(least) = waiting.peek_mut()
        && least.cursor.term() == current[0].cursor.term()
    {
        current.push(PeekMut::pop(least));
    }
    !current.is_empty()
}

/// Until all agree: of the first input and one that differs from it, the one behind leaps.
fn next_in_all(inputs: &mut [Input]) -> bool {
    if !inputs.iter_mut().all(|input| input.cursor.advance()) {
        return false;
    }
    let Some((first, others)) = inputs.split_first_mut() else {
        return false;
    };
    while let Some(other) = others
        .iter_mut()
        .find(|other| other.cursor.term() != first.cursor.term())
    {
        let moved = if other.cursor.term() < first.cursor.term() {
            other.cursor.advance_to(first.cursor.term())
        } else {
            first.cursor.advance_to(other.cursor.term())
        };
        if !moved {
            return false;
        }
    }
    true
}

fn next_in_none(first: &mut Input, others: &mut Excluded) -> bool {
    while first.cursor.advance() {
        if !others.contains(first.cursor.term()) {
            return true;
        }
    }
    false
}

/// Dictionaries that are asked for ascending terms.
///
/// Their cursors wait in a heap, and only those that are behind a term move. So a dictionary costs
/// at most one move for each of its own terms, however many others are asked for.
pub(crate) struct Excluded<'a>(BinaryHeap<Input<'a>>);

impl<'a> Excluded<'a> {
    pub(crate) fn new(dictionaries: impl IntoIterator<Item = &'a Dictionary>) -> Self {
        let started = |mut input: Input<'a>| input.cursor.advance().then_some(input);
        Self(Input::all(dictionaries).filter_map(started).collect())
    }

    /// Whether any of them has `term`, which must not be below the last that was asked for.
    pub(crate) fn contains(&mut self, term: &[u8]) -> bool {
        while let Some(mut least) = self.0.peek_mut() {
            match least.cursor.term().cmp(term) {
                Ordering::Less if least.cursor.advance_to(term) => {}
                Ordering::Less => drop(PeekMut::pop(least)),
                order => return order.is_eq(),
            }
        }
        false
    }
}

/// Ordered so that a max-heap gives the least term first, and of equal terms the earliest input.
struct Input<'a> {
    /// Boxed, so that the heap moves little.
    cursor: Box<AnyCursor<'a>>,
    place: usize,
}

impl<'a> Input<'a> {
    fn all(inputs: impl IntoIterator<Item = &'a Dictionary>) -> impl Iterator<Item = Self> {
        inputs.into_iter().enumerate().map(|(place, dict)| Input {
            cursor: Box::new(dict.term_cursor()),
            place,
        })
    }
}

impl Ord for Input<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (other.cursor.term(), other.place).cmp(&(self.cursor.term(), self.place))
    }
}

impl PartialOrd for Input<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Input<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Input<'_> {}

impl fmt::Debug for SetStream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetStream")
            .field("sources", &self.sources)
            .finish_non_exhaustive()
    }
}

impl Iterator for Iter<SetStream<'_>> {
    type Item = (Vec<u8>, Vec<Source>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0
            .next()
            .map(|(term, sources)| (term.to_vec(), sources.to_vec()))
    }
}

impl IntoIterator for SetStream<'_> {
    type Item = (Vec<u8>, Vec<Source>);
    type IntoIter = Iter<Self>;

    fn into_iter(self) -> Iter<Self> {
        Iter(self)
    }
}
