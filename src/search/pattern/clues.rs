//! Finding the text that every match of a pattern has.

use std::slice;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::needle::Needle;
use crate::index::infix::{Clue, Spelling};

/// The most alternatives that a stretch of a pattern is spelled out into.
const MAX_TEXTS: usize = 16;
/// The most letters of a class, and the most repeats, that are spelled out.
const MAX_CHOICES: usize = 4;

/// The strings that a piece of a pattern matches, one for all that differ only in case and accents.
type Texts = Vec<Vec<u8>>;

/// What is known of every match of `hir`. With `is_last`, nothing follows it in the term.
pub(super) fn clue(hir: &Hir, is_last: bool) -> Clue {
    let items = items(hir);
    let mut clues = Vec::new();
    // Text that is certain comes on its own too, or each alternative would look it up anew.
    for most in [1, MAX_TEXTS] {
        let stretches = stretches(items, most);
        let last = stretches.len() - 1;
        for (number, texts) in stretches.into_iter().enumerate() {
            if most == 1 || texts.len() > 1 {
                let alternatives = texts.into_iter().map(|text| Clue::Text {
                    text,
                    starts_word: false,
                    ends_term: is_last && number == last,
                });
                clues.push(Clue::any(alternatives.collect()));
            }
        }
    }
    for (number, item) in items.iter().enumerate() {
        let is_last = is_last && number + 1 == items.len();
        match item.kind() {
            _ if texts(item).is_some() => {}
            HirKind::Capture(group) => clues.push(clue(&group.sub, is_last)),
            HirKind::Repetition(it) if it.min > 0 => clues.push(clue(&it.sub, is_last)),
            HirKind::Alternation(subs) => {
                clues.push(Clue::any(subs.iter().map(|it| clue(it, is_last)).collect()));
            }
            _ => {}
        }
    }
    Clue::All(clues)
}

/// For a pattern that is a prefix, then a run of anything, then some more: that prefix, and the
/// longest text in the rest.
pub(super) fn needle(hir: &Hir, is_folded: bool) -> Option<(Vec<u8>, Needle)> {
    let items = items(hir);
    let items = &items[items.iter().position(|item| !is_look(item))?..];
    let (prefix, items) = match items[0].kind() {
        HirKind::Literal(prefix) => (prefix.0.to_vec(), &items[1..]),
        _ => (Vec::new(), items),
    };
    let (_, rest) = items.split_first().filter(|(first, _)| is_any_run(first))?;
    let is_exact = |item: &Hir| is_look(item) || matches!(item.kind(), HirKind::Literal(_));
    let is_spelled = |item: &&Hir| texts(item).is_some_and(|texts| texts.len() == 1);
    let is_loose = is_folded || !rest.iter().filter(is_spelled).all(is_exact);
    let longest = stretches(rest, 1)
        .into_iter()
        .flatten()
        .max_by_key(Vec::len)?;
    Some((prefix, Needle::new(&longest, is_loose)?))
}

fn items(hir: &Hir) -> &[Hir] {
    match hir.kind() {
        HirKind::Concat(items) => items,
        _ => slice::from_ref(hir),
    }
}

fn is_look(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Look(_))
}

fn is_any_run(hir: &Hir) -> bool {
    let HirKind::Repetition(run) = hir.kind() else {
        return false;
    };
    let is_any = match run.sub.kind() {
        HirKind::Class(Class::Bytes(class)) => class.iter().any(|it| it.len() == 256),
        HirKind::Class(Class::Unicode(class)) => class.iter().any(|it| it.len() > 0x10_0000),
        _ => false,
    };
    is_any && run.max.is_none()
}

/// Cuts `items` into stretches of at most `most` texts each, leaving out the items that have more.
/// The last stretch reaches their end, if only by being empty.
fn stretches(items: &[Hir], most: usize) -> Vec<Texts> {
    let (mut all, mut stretch) = (Vec::new(), vec![Vec::new()]);
    for item in items {
        match texts(item).filter(|texts| texts.len() <= most) {
            Some(next) if stretch.len() * next.len() <= most => stretch = product(stretch, &next),
            next => all.push(std::mem::replace(
                &mut stretch,
                next.unwrap_or(vec![Vec::new()]),
            )),
        }
    }
    all.push(stretch);
    all
}

/// `None` if they are many.
fn texts(hir: &Hir) -> Option<Texts> {
    let few = |texts: Texts| Some(texts).filter(|texts| (1..=MAX_TEXTS).contains(&texts.len()));
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(vec![Vec::new()]),
        HirKind::Literal(literal) => Some(vec![literal.0.to_vec()]),
        HirKind::Class(Class::Unicode(class)) => {
            let members = class.iter().flat_map(|range| range.start()..=range.end());
            distinct(members.map(|c| (Spelling::of(c), c.to_string().into_bytes())))
        }
        HirKind::Class(Class::Bytes(class)) => {
            let members = class.iter().flat_map(|range| range.start()..=range.end());
            distinct(members.map(|byte| (byte.to_ascii_lowercase(), vec![byte])))
        }
        HirKind::Capture(group) => texts(&group.sub),
        HirKind::Concat(items) => (items.iter()).try_fold(vec![Vec::new()], |all, item| {
            few(product(all, &texts(item)?))
        }),
        HirKind::Alternation(subs) => {
            (subs.iter()).try_fold(Vec::new(), |all, sub| few([all, texts(sub)?].concat()))
        }
        HirKind::Repetition(repetition) => {
            let max = repetition.max.filter(|&max| max as usize <= MAX_CHOICES)?;
            let (once, mut repeated) = (texts(&repetition.sub)?, vec![Vec::new()]);
            let mut all = Vec::new();
            for count in 0..=max {
                if count > 0 {
                    repeated = few(product(repeated, &once))?;
                }
                if count >= repetition.min {
                    all.extend_from_slice(&repeated);
                }
            }
            few(all)
        }
    }
}

/// The first member of a class for each letter, unless those are many or none.
fn distinct<L: PartialEq>(members: impl Iterator<Item = (L, Vec<u8>)>) -> Option<Texts> {
    let (mut letters, mut texts) = (Vec::new(), Vec::new());
    for (letter, text) in members {
        if !letters.contains(&letter) {
            letters.push(letter);
            texts.push(text);
        }
        if letters.len() > MAX_CHOICES {
            return None;
        }
    }
    (!texts.is_empty()).then_some(texts)
}

/// Each of `firsts`, followed by each of `seconds`.
fn product(mut firsts: Texts, seconds: &Texts) -> Texts {
    if let [only] = &seconds[..] {
        firsts.iter_mut().for_each(|first| first.extend(only));
        return firsts;
    }
    let pairs = (firsts.iter()).flat_map(|first| seconds.iter().map(move |second| [first, second]));
    pairs
        .map(|[first, second]| [&first[..], second].concat())
        .collect()
}
