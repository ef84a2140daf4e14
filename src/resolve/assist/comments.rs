//! The prose of a doc comment or docstring, in any language.

/// What starts a comment or a docstring, each with what ends it.  The longer of two comes first.
const BLOCKS: [(&str, &str); 14] = [
    ("/**", "*/"),
    ("/*!", "*/"),
    ("/*", "*/"),
    ("(**", "*)"),
    ("(*", "*)"),
    ("{-|", "-}"),
    ("{- |", "-}"),
    ("{-", "-}"),
    ("--[[", "]]"),
    ("=begin", "=end"),
    ("\"\"\"", "\"\"\""),
    ("'''", "'''"),
    ("\"", "\""),
    ("'", "'"),
];

/// A longer doc is cut.
const MAX_LINES: usize = 400;

/// `comment` without its marks and its indentation.
pub fn prose(comment: &str) -> String {
    let comment = comment.trim();
    // As in `r"""` and `@doc """`.
    let lead = |it: char| it.is_ascii_alphabetic() || "@~ ".contains(it);
    let opened = comment.trim_start_matches(lead);
    let block = BLOCKS.iter().find_map(|(start, end)| {
        let rest = opened.strip_prefix(start)?;
        Some(rest.strip_suffix(end).unwrap_or(rest).trim_end_matches('*'))
    });
    let all = block.unwrap_or(comment).lines().take(MAX_LINES).map(str::trim_end);
    let has_stars = all.clone().skip(1).all(|it| it.is_empty() || it.trim().starts_with('*'));
    let lines: Vec<_> = match block {
        None => all.map(without_mark).collect(),
        Some(_) if has_stars => all.map(|it| it.trim_start().trim_start_matches('*')).collect(),
        Some(_) => all.collect(),
    };
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let others = lines.iter().skip(1).filter(|it| !it.is_empty());
    let margin = others.map(|it| indentation(it)).min().unwrap_or(0);
    let lines: Vec<_> = lines.iter().map(|it| &it[margin.min(indentation(it))..]).collect();
    lines.join("\n").replace("<summary>", "").replace("</summary>", "").trim().into()
}

fn without_mark(line: &str) -> &str {
    let line = line.trim_start();
    let rest = line.trim_start_matches(['/', '#', '-', ';', '%']);
    ["!<", "!", "< ", "'", " |", " ^"].iter().find_map(|it| rest.strip_prefix(it)).unwrap_or(rest)
}

/// The first sentence of `prose`, on one line.
pub fn first_sentence(prose: &str) -> String {
    let lines = prose.trim_start_matches("@brief").trim_start_matches("\\brief").lines();
    let is_text = |it: &&str| !it.is_empty() && !it.starts_with(['@', ':', '<', '\\']);
    let paragraph = lines.map(str::trim).take_while(is_text).collect::<Vec<_>>().join(" ");
    let is_short_form = |end: usize| ["e.g", "i.e"].iter().any(|it| paragraph[..end].ends_with(it));
    let end = paragraph.match_indices(". ").map(|it| it.0).find(|&it| !is_short_form(it));
    paragraph[..end.map_or(paragraph.len(), |it| it + 1)].into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_left_out() {
        for comment in [
            "// Packs.\n  //\n  //   x",
            "/** Packs.\n *\n *   x\n * */",
            "r\"\"\"\n    Packs.\n\n      x\n    \"\"\"",
            "@doc \"\"\"\n  Packs.\n\n    x\n  \"\"\"",
            "/// <summary>\n/// Packs.\n///\n///   x\n/// </summary>",
            "#' Packs.\n#'\n#'   x",
            "-- | Packs.\n--\n--   x",
        ] {
            let words: Vec<_> = prose(comment).lines().map(|it| it.trim().to_owned()).collect();
            assert_eq!(words, ["Packs.", "", "x"], "{comment}");
        }
    }

    #[test]
    fn a_sentence_ends_at_a_period_a_tag_or_an_empty_line() {
        assert_eq!(first_sentence("Packs a.b,\ne.g. this.  More."), "Packs a.b, e.g. this.");
        assert_eq!(first_sentence("Packs\n@param a"), "Packs");
        assert_eq!(first_sentence("Packs\n\nMore."), "Packs");
    }
}
