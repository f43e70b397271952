//! Lines that look like comments, in a file whose flags name none.

use crate::input::bytes::blanks::trim;

const MARKERS: [&str; 4] = ["#", "//", ";", "--"];

/// How a line resembles a comment.
#[derive(Clone, Copy)]
pub struct Comment {
    pub marker: &'static str,
    style: Style,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// `####`
    Bare,
    /// `# a remark`
    Spaced,
    /// `#rust`
    Attached,
}

impl Comment {
    #[inline]
    pub fn in_line(line: &[u8]) -> Option<Self> {
        let marker = MARKERS
            .into_iter()
            .find(|marker| line.starts_with(marker.as_bytes()))?;
        let rest = &line[line.iter().take_while(|&&byte| byte == line[0]).count()..];
        let style = match rest {
            _ if trim(rest).is_empty() => Style::Bare,
            [b' ', ..] => Style::Spaced,
            _ => Style::Attached,
        };
        Some(Self { marker, style })
    }

    /// Whether the marker could be the start of a word, as in a hashtag.
    pub fn is_attached(self) -> bool {
        self.style == Style::Attached
    }

    pub fn is_spaced(self) -> bool {
        self.style == Style::Spaced
    }
}

/// What became of a file's apparent comments, for one note at its end.
#[derive(Default)]
pub struct Tally {
    skipped: u64,
    first_skipped: Option<(u64, Comment)>,
    /// The likeliest comment among those that were read as data.
    kept: Option<(u64, Comment)>,
    has_kept_attached: bool,
}

impl Tally {
    pub fn skip(&mut self, line: u64, comment: Comment) {
        self.skipped += 1;
        self.first_skipped.get_or_insert((line, comment));
    }

    pub fn keep(&mut self, line: u64, comment: Comment) {
        self.has_kept_attached |= comment.is_attached();
        if self
            .kept
            .is_none_or(|(_, kept)| comment.is_spaced() && !kept.is_spaced())
        {
            self.kept = Some((line, comment));
        }
    }

    pub fn note(&self) -> Option<String> {
        let skipped = self.first_skipped.map(|(line, _)| match self.skipped {
            1 => format!("skipped a comment on line {line}"),
            count => format!("skipped {count} comments, from line {line} on"),
        });
        let remark = match (self.kept, self.first_skipped) {
            (Some((line, comment)), _) => format!(
                "line {line} starts with '{}', but was read as data; if it is a comment, {} skips such lines",
                comment.marker,
                self.flag(comment)
            ),
            (None, Some((_, comment))) => {
                format!("{} does so without guessing", self.flag(comment))
            }
            (None, None) => return None,
        };
        Some(Vec::from_iter(skipped.into_iter().chain([remark])).join("; "))
    }

    /// Spares the hashtags where comments differ from them by a space.
    fn flag(&self, comment: Comment) -> String {
        let space = if self.has_kept_attached && comment.is_spaced() {
            " "
        } else {
            ""
        };
        format!("--comment '{}{space}'", comment.marker)
    }
}
