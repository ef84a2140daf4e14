//! One line of a list that the user chooses from.  Lisp makes a completion candidate of it.

use std::ops::Range;

use rxref_core::text::Hit;
use serde::{Deserialize, Serialize};

/// At most this many characters come before the first match, so that it is in sight.
const MAX_LEAD: usize = 60;

/// How many are kept of more.
const SHORT_LEAD: usize = 20;

/// Stands for text that is left out.
const GAP: char = '…';

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The encoded file name, spelled as the user reached it.
    pub file: Vec<u8>,
    pub line: usize,
    pub column: usize,
    /// Only to be shown: it need not be the file's text.
    pub text: String,
    /// The characters of `text` that matched.
    pub marks: Vec<Range<usize>>,
}

impl Row {
    /// For `hits`, which are the one or more of a line.  It leads to the first.
    pub fn of_line(file: &[u8], hits: &[Hit]) -> Self {
        let (mut text, mut marks) = (String::new(), Vec::new());
        let (mut length, mut next_column) = (0, 0);
        for hit in hits {
            let dropped = if hit.offset > MAX_LEAD { hit.offset - SHORT_LEAD } else { 0 };
            if hit.column - hit.offset + dropped != next_column {
                text.push(GAP);
                length += 1;
            }
            let (start, count) = (length + hit.offset - dropped, hit.summary.chars().count());
            text.extend(hit.summary.chars().skip(dropped));
            length += count - dropped;
            marks.push(start..length.min(start + hit.length));
            next_column = hit.column - hit.offset + count;
        }
        Self { file: file.to_vec(), line: hits[0].line, column: hits[0].column, text, marks }
    }
}

#[cfg(test)]
mod tests {
    use rxref_core::text;

    use super::*;

    fn row(line: &str) -> Row {
        let ranges: Vec<_> = line.match_indices("foo").map(|(at, _)| at..at + 3).collect();
        Row::of_line(b"a", &text::locate(line, &ranges))
    }

    #[test]
    fn a_short_line_is_shown_whole() {
        let Row { column, text, marks, .. } = row("é foo(foo)");
        assert_eq!((column, &*text, marks), (2, "é foo(foo)", vec![2..5, 6..9]));
    }

    #[test]
    fn a_long_line_is_shown_from_near_its_match() {
        let Row { column, text, marks, .. } = row(&("é".repeat(100) + "foo;foo"));
        assert_eq!(text, format!("…{}foo;foo", "é".repeat(20)));
        assert_eq!((column, marks), (100, vec![21..24, 25..28]));
    }
}
