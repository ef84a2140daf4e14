//! Which parts of a file's tree of tables are wanted.

/// Paths of keys with dots between them, where `*` is any key.  An array takes no key.
#[derive(Clone)]
pub enum Fields<'a> {
    All,
    Some(Vec<&'a str>),
}

impl<'a> Fields<'a> {
    /// `paths` have spaces between them.
    pub fn new(paths: &'a str) -> Self {
        Self::Some(paths.split_ascii_whitespace().collect())
    }

    /// What is wanted of the value of `key`, if anything is.
    pub fn under(&self, key: &str) -> Option<Self> {
        let Self::Some(paths) = self else { return Some(Self::All) };
        let mut inner = Vec::new();
        for path in paths {
            match path.split_once('.') {
                None if ["*", key].contains(path) => return Some(Self::All),
                Some((first, rest)) if ["*", key].contains(&first) => inner.push(rest),
                _ => {}
            }
        }
        (!inner.is_empty()).then_some(Self::Some(inner))
    }
}
