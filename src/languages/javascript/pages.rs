//! Where names end in HTML, Vue and Svelte.

use crate::edges;

/// Names end as in JavaScript, but where the line is plainly markup or CSS they have hyphens.
pub fn is_in_name(text: &str, at: usize) -> bool {
    let before = || edges::before(text, at);
    edges::with_dollar(text, at)
        || edges::character(text, at) == Some('-') && (is_in_tag(before()) || is_selector(before()))
}

/// Whether `before` ends inside a tag, and not in code there.
fn is_in_tag(before: &str) -> bool {
    let tag = match before.rsplit_once('<') {
        // `i<n-1`.
        Some((left, _))
            if left.ends_with(|it: char| it.is_alphanumeric() || "_)]".contains(it)) =>
        {
            return false;
        }
        Some((_, tag)) if tag.starts_with(|it: char| it.is_alphabetic() || it == '/') => tag,
        // A line of attributes.
        None if before.split_once("=\"").is_some_and(|it| !it.0.trim_start().contains(' ')) => {
            before
        }
        _ => return false,
    };
    let is_in_value = tag.matches('"').count() % 2 == 1;
    let name = tag.rsplit_once("=\"").and_then(|it| it.0.split_whitespace().next_back());
    !tag.contains('>')
        && tag.rfind('{') <= tag.rfind('}')
        && !(is_in_value && name.is_some_and(is_code))
}

fn is_selector(before: &str) -> bool {
    before.trim_start().starts_with(['.', '#'])
        && before
            .chars()
            .all(|it| it.is_alphanumeric() || it.is_whitespace() || "_-.#,:>".contains(it))
}

/// Whether the value of the attribute `name` is code.
pub fn is_code(name: &str) -> bool {
    name.starts_with(['@', ':']) || name.starts_with("v-") || name.to_lowercase().starts_with("on")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hyphens_join_names_only_in_markup() {
        let joins = |line: &str| is_in_name(line, line.rfind('-').unwrap());
        let markup = ["<p class=\"a-b\">", "x <my-tag>", "  class=\"a b-c\"", " .a > .b-c {"];
        let code =
            ["a = b-c", "i<n-1", "<p onclick=\"a-b\">", "<p>{{ a-b }}", "<p a={b-c}>", " .f(a-b)"];
        assert_eq!((markup.map(joins), code.map(joins)), ([true; 4], [false; 6]));
    }
}
