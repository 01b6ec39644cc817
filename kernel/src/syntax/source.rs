//! The text of a program, and places in it.

use crate::Trace;
use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

/// A stretch of some [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) source: u32,
    start: u32,
    end: u32,
}

impl Span {
    /// No place. An error in code that has none is reported where the program last was.
    pub const NONE: Self = Self { source: 0, start: 0, end: 0 };

    /// From the start of this to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        if self.source == last.source { Self { end: last.end.max(self.end), ..self } } else { self }
    }

    /// Its bytes in the source's text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    pub(crate) fn is_known(self) -> bool {
        self.source != 0
    }
}

impl Trace for Span {}

/// The text of a program, with a name for messages. Cloning one is cheap.
#[derive(Clone)]
pub struct Source(Arc<Text>);

struct Text {
    id: u32,
    name: String,
    text: String,
    /// The byte, line and column of a point every so often.
    milestones: OnceLock<Vec<(usize, (usize, usize))>>,
    quoted_in: Option<Quotation>,
}

/// Where a text stands in the source that quotes it.
struct Quotation {
    outer: Source,
    /// For each byte of the text and for its end, the byte of the outer text.
    bytes: Vec<u32>,
}

const MILESTONE_BYTES: usize = 256;

fn next_id() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Source {
    /// Take `text`, less a byte-order mark and with every line end made `\n`.
    pub fn new(name: &str, text: &str) -> Self {
        Self::numbered(next_id(), name, text)
    }

    /// Text that this source spells with escapes, such as a program in a string. Each of its `characters` comes with
    /// the byte at which it is spelled here, and the spelling stops at `end`. Its [places](Source::place) lie here.
    #[must_use]
    pub fn quoting(&self, characters: impl IntoIterator<Item = (usize, char)>, end: usize) -> Self {
        let (mut text, mut bytes, mut previous) = (String::new(), Vec::new(), None);
        for (byte, c) in characters {
            let is_dropped = (previous, c) == (Some('\r'), '\n') || (previous, c) == (None, '\u{feff}');
            if !is_dropped {
                text.push(if c == '\r' { '\n' } else { c });
                bytes.resize(text.len(), byte as u32);
            }
            previous = Some(c);
        }
        bytes.push(end as u32);
        let quoted_in = Some(Quotation { outer: self.clone(), bytes });
        Self(Arc::new(Text { id: next_id(), name: self.name().into(), text, milestones: OnceLock::new(), quoted_in }))
    }

    /// Text whose spans are no places.
    pub(crate) fn hidden(text: &str) -> Self {
        Self::numbered(0, "", text)
    }

    fn numbered(id: u32, name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() };
        Self(Arc::new(Text { id, name: name.into(), text, milestones: OnceLock::new(), quoted_in: None }))
    }

    pub(crate) fn id(&self) -> u32 {
        self.0.id
    }

    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Its name, such as a file's.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The span of these bytes of its text.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        Span { source: self.0.id, start: bytes.start as u32, end: bytes.end as u32 }
    }

    /// Where `span` is, if it lies in this source.
    pub fn place(&self, span: Span) -> Option<Place> {
        if !span.is_known() || span.source != self.0.id || self.text().get(span.range()).is_none() {
            return None;
        }
        let Some(Quotation { outer, bytes }) = &self.0.quoted_in else {
            return Some(Place { source: self.clone(), span });
        };
        outer.place(outer.span(bytes[span.start as usize] as usize..bytes[span.end as usize] as usize))
    }

    fn line_and_column(&self, byte: usize) -> (usize, usize) {
        let text = self.text();
        let milestones = self.0.milestones.get_or_init(|| {
            let next = |&(from, here): &(usize, _)| {
                let to = (from + MILESTONE_BYTES..text.len()).find(|&to| text.is_char_boundary(to))?;
                Some((to, advance(here, &text[from..to])))
            };
            std::iter::successors(Some((0, (1, 1))), next).collect()
        });
        let (from, here) = milestones[milestones.partition_point(|milestone| milestone.0 <= byte) - 1];
        advance(here, &text[from..byte])
    }
}

/// The line and column after `text`, which starts at `here`.
fn advance(here: (usize, usize), text: &str) -> (usize, usize) {
    text.chars().fold(here, |(line, column), c| if c == '\n' { (line + 1, 1) } else { (line, column + 1) })
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// A span together with its source. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug)]
pub struct Place {
    source: Source,
    span: Span,
}

impl Place {
    /// The source that it lies in.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its span.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line and column of its first character.
    pub fn start(&self) -> (usize, usize) {
        self.source.line_and_column(self.span.range().start)
    }

    /// The line and column just past its last character.
    pub fn end(&self) -> (usize, usize) {
        self.source.line_and_column(self.span.range().end)
    }
}

/// As `line:column`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.start();
        write!(f, "{line}:{column}")
    }
}
