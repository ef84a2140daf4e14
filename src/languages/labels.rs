//! Where the name stands that imenu lists under a label.

use std::ops::Range;

/// How many lines may have the name, from that of imenu's position on.
const MAX_LINES: usize = 3;

/// The name in `text` that `label` stands for, which imenu puts at the byte `at`.
pub fn name(text: &str, label: &str, at: usize) -> Option<Range<usize>> {
    let word = label.split([' ', '\t', '\n', '(']).find(|it| !it.is_empty())?;
    let start = text.get(..at)?.rfind('\n').map_or(0, |newline| newline + 1);
    let length: usize = text[start..].split_inclusive('\n').take(MAX_LINES).map(str::len).sum();
    let lines = &text[start..start + length];
    let is_letter = |it: char| it.is_alphanumeric() || it == '_';
    let is_whole = |&(at, name): &(usize, &str)| {
        !lines[..at].ends_with(is_letter) && !lines[at + name.len()..].starts_with(is_letter)
    };
    // A label may have qualifiers that the text lacks.
    let spellings = [word, word.rsplit(['.', ':', '#']).next()?];
    let mut found = spellings.into_iter().filter(|it| !it.is_empty());
    let (at, name) = found.find_map(|it| lines.match_indices(it).find(is_whole))?;
    Some(start + at..start + at + name.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_leads_to_a_whole_name_in_the_next_lines() {
        let text = "run\nsub rerun é\n run\n\nlate";
        assert_eq!(name(text, "Pkg::run (method)", 8), Some(18..21));
        assert_eq!(name(text, " rerun(x)", 14), Some(8..13));
        assert_eq!(name(text, "late", 8), None);
        assert_eq!(name(text, "Pkg::", 8), None);
        assert_eq!(name(text, "run", 15), None);
    }
}
