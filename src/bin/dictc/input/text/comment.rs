//! Lines that look like comments, in a file whose flags name none.

use crate::input::bytes::blanks::trim;

const MARKERS: [&str; 4] = ["#", "//", ";", "--"];

/// How a line resembles a comment.
#[derive(Clone, Copy, PartialEq)]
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
