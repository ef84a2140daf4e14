//! The names that Rails makes of one another.

/// Endings in the singular and the plural.  The first that fits counts.
const ENDINGS: [(&str, &str); 19] = [
    ("person", "people"),
    ("child", "children"),
    ("news", "news"),
    ("series", "series"),
    ("movie", "movies"),
    ("status", "statuses"),
    ("alias", "aliases"),
    ("analysis", "analyses"),
    ("medium", "media"),
    ("ay", "ays"),
    ("ey", "eys"),
    ("oy", "oys"),
    ("y", "ies"),
    ("ss", "sses"),
    ("x", "xes"),
    ("cache", "caches"),
    ("ch", "ches"),
    ("sh", "shes"),
    ("", "s"),
];

pub fn plural(word: &str) -> String {
    let found =
        ENDINGS.iter().find_map(|(one, many)| Some([word.strip_suffix(one)?, many].concat()));
    found.unwrap_or_else(|| word.into())
}

pub fn singular(word: &str) -> String {
    let found = ENDINGS.iter().find_map(|(one, many)| {
        let is_singular = !one.is_empty() && word.ends_with(one);
        Some(if is_singular { word.into() } else { [word.strip_suffix(many)?, one].concat() })
    });
    found.unwrap_or_else(|| word.into())
}

/// `LineItem`, of `line_item`.
pub fn class_name(word: &str) -> String {
    let capitalized = |part: &str| {
        let (first, rest) = part.split_at(part.ceil_char_boundary(1));
        first.to_uppercase() + rest
    };
    word.split('_').map(capitalized).collect()
}

/// `line_items`, of `LineItem`.
pub fn table_name(class: &str) -> String {
    let mut name = String::new();
    for (at, letter) in class.char_indices() {
        let starts_word = class[..at].ends_with(|it: char| !it.is_uppercase())
            || at > 0 && class[at + letter.len_utf8()..].starts_with(char::is_lowercase);
        name.extend((letter.is_uppercase() && starts_word).then_some('_'));
        name.extend(letter.to_lowercase());
    }
    plural(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_and_its_table_give_each_other() {
        let classes = "Person Query Day Address Box News IssueStatus LineItem".split(' ');
        let tables =
            "people queries days addresses boxes news issue_statuses line_items".split(' ');
        for (class, table) in classes.zip(tables) {
            assert_eq!((&*table_name(class), &*class_name(&singular(table))), (table, class));
        }
        assert_eq!([table_name("APIKey"), singular("status")], ["api_keys", "status"]);
    }
}
