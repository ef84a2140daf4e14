//! Tells at a glance where a name is only used, which saves reading most of the files that have it.

use memchr::{memchr_iter, memchr2_iter, memmem, memrchr};

/// How long the head of a function, and of a type inside it, may be.
const MAX_HEAD: usize = 400;

/// The end of the function whose body has the byte `at`, if that body defines nothing.  Only a
/// function with both braces in the margin is known.  Nothing before `from` is looked at.
pub fn end_of_plain_code(text: &[u8], from: usize, at: usize) -> Option<usize> {
    let open = from + memmem::rfind(&text[from..at], b")\n{")? + 2;
    let head = tail(&text[..open], b";}");
    let head = memmem::rfind(head, b"*/").map_or(head, |end| &head[end..]);
    if has_any(head, &["namespace", "class", "attribute", "align", "decl"]) {
        return None;
    }
    let end = open + memmem::find(&text[open..], b"\n}")?;
    let body = &text[open + 1..end];
    let starts_type = |brace: usize| {
        let head = tail(&body[..brace], b";{}=");
        has_any(head, &["struct", "union", "enum", "class"])
    };
    let mut braces = memchr2_iter(b'{', b'}', body);
    let depth = braces.try_fold(0usize, |depth, at| match body[at] {
        b'{' => (!starts_type(at)).then_some(depth + 1),
        _ => depth.checked_sub(1),
    });
    let has_macro =
        memchr_iter(b'#', body).any(|at| body[at + 1..].trim_ascii_start().starts_with(b"define"));
    (at < end && depth == Some(0) && !has_macro).then_some(end)
}

/// Whether the name between `before` and `after` is surely not being defined or declared.
pub fn is_plain_use(before: &[u8], after: &[u8]) -> bool {
    is_in_comment(before) || is_in_expression(before, after)
}

/// Whether a comment that is open has started in the last line of `before`, or that line and the
/// one before it both have a comment's margin.
fn is_in_comment(before: &[u8]) -> bool {
    let Some(newline) = memrchr(b'\n', before) else { return false };
    let (line, previous) = (&before[newline + 1..], tail(&before[..newline], b"\n"));
    let has_margin =
        |line: &[u8]| matches!(line.trim_ascii_start(), [b'*'] | [b'*', b' ' | b'\t', ..]);
    let goes_on = has_margin(line)
        && (has_margin(previous) || previous.trim_ascii_start().starts_with(b"/*"))
        && !has_any(previous, &["*/"]);
    (goes_on || has_any(line, &["/*", "//"])) && !has_any(line, &["*/", "\"", "'/"])
}

fn is_in_expression(before: &[u8], after: &[u8]) -> bool {
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or(before);
    let (lead, next) = (line.trim_ascii_end(), after.trim_ascii_start());
    // A call stands where no type can come before it, and has no body.
    let is_statement = || {
        let end = next.iter().take(400).position(|byte| b";{".contains(byte));
        matches!(before.trim_ascii_end().last(), Some(b';' | b'{' | b'}' | b')' | b':' | b'/'))
            && end.is_some_and(|end| next[..=end].ends_with(b");"))
    };
    let is_call = match lead {
        [] => !line.is_empty() && is_statement(),
        _ => lead.ends_with(b"("),
    };
    let is_operand =
        matches!(lead, [.., b'.' | b'=' | b'!' | b'|' | b'+' | b'-' | b'?'] | [.., b'-', b'>'])
            || lead.ends_with(b"\treturn")
            || matches!(next, [b'*' | b'.', ..] | [b'-', b'>', ..]);
    // Of two plain words in a row, the first is a type.
    let is_type = matches!(after, [b' ' | b'\t', ..])
        && after.iter().find(|it| !b" \t".contains(it)).is_some_and(u8::is_ascii_lowercase)
        && !["final", "asm", "alignas"].iter().any(|it| next.starts_with(it.as_bytes()));
    !lead.ends_with(b"define") && (is_operand || is_type || next.starts_with(b"(") && is_call)
}

/// The end of `text`, after the last of `stops`.
fn tail<'t>(text: &'t [u8], stops: &[u8]) -> &'t [u8] {
    let text = &text[text.len().saturating_sub(MAX_HEAD)..];
    text.rsplit(|it| stops.contains(it)).next().unwrap_or(text)
}

fn has_any(text: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| text.windows(word.len()).any(|it| it == word.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::super::C;

    #[test]
    fn only_what_cannot_define_a_name_is_passed_over() {
        for text in [
            "void f(void)\n{\n\tint a, x;\n\tif (a) {\n\t\tg(a, x);\n\t}\n}\n",
            "\n/*\n * An x, or\n * the x.\n */\nint a; // x\n",
        ] {
            assert!(!C.may_define(text, "x"), "{text}");
        }
        for text in [
            "void f(void)\n{\n\tg(a, x);\n}\nint x;\n",
            "void f(void)\n{\n\tstruct {\n\t\tint x;\n\t} a;\n}\n",
            "void f(void)\n{\n# define x 1\n}\n",
            "void f(void)\n{\n  }\nint x;\nvoid g(void) {\n}\n",
            "namespace a VISIBLE(default)\n{\nint x;\n}\n",
            "\n/* a */ int x;\n",
            "\n/*\n * a */ int x;\n",
            "\nint\n * x(void) {}\n",
            "\nchar *a = \"//\", x;\n",
        ] {
            assert!(C.may_define(text, "x"), "{text}");
        }
    }
}
