//! As much of a language's syntax as it takes to complete a line that is being typed.
//!
//! Lists of words and marks have spaces between their items.

/// A language's folder gives what differs from [`Syntax::BRACES`] or [`Syntax::LINES`].
pub struct Syntax {
    /// What starts a comment that ends with its line.
    pub line_comments: &'static str,
    pub block_comment: Option<(&'static str, &'static str)>,
    /// Of two that start alike, the longer comes first.
    pub quotes: &'static [Quote],
    /// What stands before a character that is thereby no bracket or quote, as in `'('` or `?(`.
    pub character: Option<u8>,
    /// A `/` where an operand is due starts a regexp.
    pub has_regexps: bool,
    /// What stands between an object or a scope and its member.
    pub accessors: &'static str,
    /// The words that tie a line to the one before or after it.
    pub joiners: &'static str,
    pub semicolons: Semicolons,
    /// A path such as `a.b` is no statement unless it is called.
    pub statements_are_calls: bool,
    /// A declaration is a type and then a name, and `new T` needs its arguments.
    pub types_come_first: bool,
    /// An initializer has its fields as `{ name: value }`.
    pub has_keyed_initializers: bool,
    /// The blocks that words open and close.  All languages have the three kinds of brackets.
    pub blocks: &'static [Block],
    pub headers: &'static [Header],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Semicolons {
    /// One ends each statement.
    After,
    /// The last expression of a block has none.
    Between,
    /// The end of a line does as well.
    Optional,
    /// The same, and commas do not part the items of a list either.
    NoSeparators,
}

/// A kind of string.
pub struct Quote {
    pub opener: &'static str,
    pub closer: &'static str,
    pub spans_lines: bool,
    /// A backslash in it is an ordinary character.
    pub is_raw: bool,
    /// What starts code inside it.  That ends in a bracket, whose partner ends the code.
    pub code: Option<&'static str>,
}

pub struct Block {
    pub openers: &'static str,
    pub closer: &'static str,
    pub position: Position,
}

/// The start of a statement that has a body.
pub struct Header {
    pub keywords: &'static str,
    /// What stands between it and the body.  Its last word or mark tells that it is there.
    pub end: &'static str,
    pub position: Position,
    /// A statement on the next line can be the body, without [`Self::end`].
    pub takes_statement: bool,
}

/// Where a word is a keyword.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Anywhere,
    /// Where no operand is before it, unlike the `if` of `a if b`.
    Leading,
}

impl Syntax {
    /// That of C's descendants.
    pub const BRACES: Self = Self {
        line_comments: "//",
        block_comment: Some(("/*", "*/")),
        quotes: &[Quote::TRIPLE, Quote::DOUBLE],
        character: Some(b'\''),
        has_regexps: false,
        accessors: ".",
        joiners: "as else extends implements in instanceof is new return throws where",
        semicolons: Semicolons::After,
        statements_are_calls: false,
        types_come_first: false,
        has_keyed_initializers: false,
        blocks: &[],
        headers: &[
            Header::CONDITION,
            Header::braced("catch class enum interface record struct switch try"),
        ],
    };

    /// That of scripts, with a statement on each line.
    pub const LINES: Self = Self {
        line_comments: "#",
        block_comment: None,
        quotes: &[Quote::DOUBLE.spanning_lines(), Quote::SINGLE.spanning_lines()],
        character: None,
        joiners: "and else for if in is not or",
        semicolons: Semicolons::Optional,
        headers: &[],
        ..Self::BRACES
    };
}

impl Quote {
    pub const DOUBLE: Self = Self::between("\"", "\"");
    pub const SINGLE: Self = Self::between("'", "'");
    pub const TRIPLE: Self = Self::between("\"\"\"", "\"\"\"").spanning_lines();

    pub const fn between(opener: &'static str, closer: &'static str) -> Self {
        Self { opener, closer, spans_lines: false, is_raw: false, code: None }
    }

    pub const fn spanning_lines(self) -> Self {
        Self { spans_lines: true, ..self }
    }

    pub const fn raw(self) -> Self {
        Self { is_raw: true, ..self.spanning_lines() }
    }

    pub const fn with_code(self, start: &'static str) -> Self {
        Self { code: Some(start), ..self }
    }
}

impl Block {
    pub const fn new(openers: &'static str, closer: &'static str) -> Self {
        Self { openers, closer, position: Position::Anywhere }
    }

    pub const fn leading(openers: &'static str, closer: &'static str) -> Self {
        Self { openers, closer, position: Position::Leading }
    }
}

impl Header {
    /// A condition in parentheses, whose body needs no braces.
    pub const CONDITION: Self =
        Self { takes_statement: true, ..Self::braced("for foreach if while") };

    pub const fn braced(keywords: &'static str) -> Self {
        Self { position: Position::Anywhere, ..Self::leading(keywords, "{") }
    }

    pub const fn leading(keywords: &'static str, end: &'static str) -> Self {
        Self { keywords, end, position: Position::Leading, takes_statement: false }
    }

    pub fn is_ended_by(&self, token: &str) -> bool {
        self.end.rsplit(' ').next() == Some(token)
    }
}
