//! Reading regular expressions and wildcards.

use std::fmt::Display;

use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetBinaryOp, ClassSetItem, Flag, Span};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Dot, Hir, Repetition};

use crate::MAX_TERM_LEN;
use crate::error::{Error, Result};

/// Folding the case of a class can take milliseconds, before any limit on size applies.
const MAX_FOLDED_CLASSES: usize = 64;

pub(crate) fn parse_regex(pattern: &str) -> Result<Hir> {
    check_length(pattern)?;
    let at = |span: &Span, reason: &dyn Display| invalid(pattern, span.start.offset, reason);
    let ast = ast::parse::Parser::new()
        .parse(pattern)
        .map_err(|error| at(error.span(), error.kind()))?;
    let Ok(survey) = ast::visit(&ast, Survey::default());
    if let Some(span) = survey
        .classes
        .get(MAX_FOLDED_CLASSES)
        .filter(|_| survey.ignores_case)
    {
        let reason =
            format!("a pattern that ignores case may have {MAX_FOLDED_CLASSES} classes at most");
        return Err(at(span, &reason));
    }
    let mut translator = TranslatorBuilder::new()
        .utf8(false)
        .dot_matches_new_line(true)
        .build();
    let hir = translator
        .translate(pattern, &ast)
        .map_err(|error| at(error.span(), error.kind()))?;
    match survey.first_word_boundary {
        Some(span) if hir.properties().look_set().contains_word_unicode() => {
            Err(at(&span, &r"word boundaries must be ASCII, as in (?-u:\b)"))
        }
        _ => Ok(hir),
    }
}

/// `spell` gives what the text between two wildcards has to match.
pub(crate) fn parse_wildcard(pattern: &str, spell: fn(&str) -> String) -> Result<Hir> {
    let text = |text: &str| Hir::literal(spell(text).into_bytes());
    parse_wildcard_with(pattern, text, &any_run(), &Hir::dot(Dot::AnyChar))
}

/// `text` gives what stands for the text between two wildcards, `run` for `*`, and `one` for `?`.
pub(crate) fn parse_wildcard_with(
    pattern: &str,
    text: impl Fn(&str) -> Hir,
    run: &Hir,
    one: &Hir,
) -> Result<Hir> {
    const WILDCARDS: [char; 2] = ['*', '?'];
    check_length(pattern)?;
    let parts = pattern.split_inclusive(WILDCARDS).flat_map(|part| {
        let wildcard = match part.chars().next_back() {
            Some('*') => run.clone(),
            Some('?') => one.clone(),
            _ => Hir::empty(),
        };
        [text(part.trim_end_matches(WILDCARDS)), wildcard]
    });
    Ok(Hir::concat(parts.collect()))
}

/// What `*` stands for in a wildcard.
pub(super) fn any_run() -> Hir {
    Hir::repetition(Repetition {
        min: 0,
        max: None,
        greedy: true,
        sub: Box::new(Hir::dot(Dot::AnyByte)),
    })
}

fn check_length(pattern: &str) -> Result<()> {
    match pattern
        .char_indices()
        .find(|(at, c)| at + c.len_utf8() > MAX_TERM_LEN)
    {
        Some((at, _)) => Err(invalid(
            pattern,
            at,
            &format!("a pattern may have {MAX_TERM_LEN} bytes at most"),
        )),
        None => Ok(()),
    }
}

fn invalid(pattern: &str, offset: usize, reason: &dyn Display) -> Error {
    Error::InvalidPattern {
        pattern: pattern.to_owned(),
        offset,
        reason: reason.to_string(),
    }
}

/// The places of the things in a pattern that may get it refused.
#[derive(Default)]
struct Survey {
    first_word_boundary: Option<Span>,
    /// Everything whose case is folded in a step of its own.
    classes: Vec<Span>,
    ignores_case: bool,
}

impl ast::Visitor for Survey {
    type Output = Self;
    type Err = std::convert::Infallible;

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Self::Err> {
        use AssertionKind::{EndLine, EndText, StartLine, StartText};
        let ignores_case =
            |flags: &ast::Flags| flags.flag_state(Flag::CaseInsensitive) == Some(true);
        match ast {
            Ast::Assertion(it) if !matches!(it.kind, StartLine | EndLine | StartText | EndText) => {
                self.first_word_boundary.get_or_insert(it.span);
            }
            Ast::ClassUnicode(_) | Ast::ClassBracketed(_) => self.classes.push(*ast.span()),
            Ast::Flags(it) => self.ignores_case |= ignores_case(&it.flags),
            Ast::Group(it) => self.ignores_case |= it.flags().is_some_and(ignores_case),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        if let ClassSetItem::Unicode(_) | ClassSetItem::Bracketed(_) = item {
            self.classes.push(*item.span());
        }
        Ok(())
    }

    fn visit_class_set_binary_op_pre(&mut self, op: &ClassSetBinaryOp) -> Result<(), Self::Err> {
        self.classes.push(op.span);
        Ok(())
    }

    fn finish(self) -> Result<Self, Self::Err> {
        Ok(self)
    }
}
