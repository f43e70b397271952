//! What became of a file's apparent comments, and which `--comment` tells them from its terms.

use super::comment::Comment;
use crate::input::advice::{self, Finding};
use crate::input::bytes::blanks::{is_blank, trim};
use crate::input::flags::starts_comment;

const MAX_SPECIMENS: usize = 100;
const MAX_SPECIMEN_LEN: usize = 200;

#[derive(Default)]
pub struct Tally {
    skipped: u64,
    /// The last line of the unbroken run of apparent comments that the entries start with.
    top_end: Option<u64>,
    /// The first line of each look.
    specimens: Vec<Specimen>,
}

struct Specimen {
    line: u64,
    text: Vec<u8>,
    look: Look,
}

/// Lines that agree in all this are treated alike by any `--comment` that is proposed.
#[derive(Clone, Copy, PartialEq)]
struct Look {
    comment: Comment,
    /// The length of `###` or `;;`.
    run_len: usize,
    has_letters: bool,
    is_at_top: bool,
    was_skipped: bool,
}

impl Tally {
    /// Records a line that was skipped as a comment.
    pub fn skip(&mut self, line: u64, text: &[u8]) {
        self.skipped += 1;
        self.record(line, text, false, true);
    }

    /// Records a line that was read as data. `is_first` if no entry precedes it.
    pub fn keep(&mut self, line: u64, text: &[u8], is_first: bool) {
        let is_at_top = (is_first && self.skipped == 0) || self.top_end == Some(line - 1);
        if is_at_top {
            self.top_end = Some(line);
        }
        self.record(line, text, is_at_top, false);
    }

    fn record(&mut self, line: u64, text: &[u8], is_at_top: bool, was_skipped: bool) {
        let text = trim(&text[..text.len().min(MAX_SPECIMEN_LEN)]);
        let Some(comment) = Comment::in_line(text) else {
            return;
        };
        let look = Look {
            comment,
            run_len: text.iter().take_while(|&&byte| byte == text[0]).count(),
            has_letters: String::from_utf8_lossy(text).contains(char::is_alphabetic),
            is_at_top,
            was_skipped,
        };
        let is_new = self.specimens.iter().all(|other| other.look != look);
        if is_new && self.specimens.len() < MAX_SPECIMENS {
            let text = text.to_vec();
            self.specimens.push(Specimen { line, text, look });
        }
    }

    /// The note for the end of the file, if there were any such lines.
    pub fn finding(&self) -> Option<Finding> {
        let (skipped, kept): (Vec<_>, Vec<_>) =
            self.specimens.iter().partition(|it| it.look.was_skipped);
        let remark = kept.iter().copied().find(|it| it.is_remark());
        let shown = remark.or(kept.first().copied());
        let mut facts = Vec::from_iter(skipped.first().map(|first| match self.skipped {
            1 => format!("skipped a comment on line {}", first.line),
            count => format!("skipped {count} comments, from line {} on", first.line),
        }));
        facts.extend(shown.map(|it| {
            let (line, marker) = (it.line, it.look.comment.marker);
            format!("line {line} starts with '{marker}', but was read as data")
        }));

        // Where nothing else is a comment, `#tag` may be a term that was commented out.
        let suspect = remark.or(shown.filter(|it| skipped.is_empty() && it.look.has_letters));
        let prefixes = self.prefixes(suspect).filter(|it| !it.is_empty());
        let advice = prefixes.map(|it| advice::comments(it, suspect.map(|it| it.line)));
        (!facts.is_empty()).then(|| Finding::new(facts.join("; ")).advise(advice))
    }

    /// Texts for `--comment` that skip what was skipped, and `suspect` with its like, but no term.
    fn prefixes(&self, suspect: Option<&Specimen>) -> Option<Vec<String>> {
        let (mut comments, mut terms) = (Vec::new(), Vec::new());
        for specimen in &self.specimens {
            match suspect {
                _ if specimen.look.was_skipped => comments.push(specimen),
                Some(suspect) if specimen.goes_with(suspect) => comments.push(specimen),
                // A lone `#` among remarks is as likely one of them as a term.
                Some(suspect) if suspect.look.comment.is_spaced() && !specimen.is_attached() => {}
                _ => terms.push(specimen),
            }
        }
        let mut prefixes: Vec<String> = Vec::new();
        for comment in comments {
            if !prefixes.iter().any(|prefix| comment.starts_with(prefix)) {
                let spares_terms = |prefix: &String| !terms.iter().any(|it| it.starts_with(prefix));
                prefixes.push(comment.prefixes().find(spares_terms)?);
            }
        }
        Some(prefixes)
    }
}

impl Specimen {
    fn is_attached(&self) -> bool {
        self.look.comment.is_attached()
    }

    /// `# Some words` anywhere, or `#version: 2` at the top.
    fn is_remark(&self) -> bool {
        let has_words = self.look.has_letters && self.text.iter().any(is_blank);
        has_words && (self.look.is_at_top || !self.is_attached())
    }

    /// Whether this line is a comment if `suspect` is one.
    fn goes_with(&self, suspect: &Self) -> bool {
        let has_marker = self.look.comment.marker == suspect.look.comment.marker;
        let is_rule = !self.look.has_letters && (self.look.is_at_top || self.look.run_len > 2);
        match (suspect.is_remark(), suspect.is_attached()) {
            (false, _) => has_marker && self.is_attached(),
            (true, true) => self.look.is_at_top && self.is_remark(),
            (true, false) => !self.is_attached() && (self.is_remark() || (has_marker && is_rule)),
        }
    }

    /// The texts for `--comment` that skip this line, from the widest to the narrowest.
    fn prefixes(&self) -> impl Iterator<Item = String> {
        let start = |len| String::from_utf8_lossy(&self.text[..len]).into_owned();
        let is_plain = |byte: &&u8| byte.is_ascii_graphic() && **byte != b'\'';
        let first_word = start(self.text.iter().take_while(is_plain).count());
        let run = start(self.look.run_len);
        let prefixes = [self.look.comment.marker.into(), run.clone(), run + " "];
        let prefixes = prefixes
            .into_iter()
            .chain(self.is_remark().then_some(first_word));
        prefixes.filter(|prefix| self.starts_with(prefix))
    }

    fn starts_with(&self, prefix: &str) -> bool {
        starts_comment(&self.text, prefix, b'\n')
    }
}
