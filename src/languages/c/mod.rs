//! C and C++, where macros hide definitions from a grammar, and files are too large for one.
//!
//! A lexer takes out the preprocessor's lines, and the rest is split into statements, so that what
//! cannot be understood spoils one statement at most.  `outline` gives the layout of those, and
//! `read` their facts.

mod conditions;
mod database;
mod declarator;
mod flags;
mod generated;
mod includes;
mod lexer;
mod outline;
mod plain;
mod read;
mod statement;

use lexer::{Lexed, SCOPE, WORD};
use outline::Outline;
use rxref_facts::allowance::push;
use rxref_facts::{Definition, Depth, Facts, Layout, Role};
use statement::Code;

use crate::naming::Naming;
use crate::rules::{Arguments, Conversions, Dots, Overloading, Receiver, Rules, Sharing, Statics};
use crate::syntax::{Header, Quote, Syntax};
use crate::{Language, Reader, edges};

/// Headers of both languages end in `.h`, so this has what C++ needs too.
const C: Language = Language {
    name: "C",
    family: "c",
    extensions: "c h",
    modes: "c",
    keywords: "auto break case char const continue default do double else enum extern float
        for goto if int long register return short signed sizeof static struct switch
        typedef union unsigned void volatile while",
    syntax: Some(&SYNTAX),
    reader: Reader::Scanner(|text, depth| scan(text, depth, false)),
    is_in_name: edges::with_dollar,
    is_plain_use: plain::is_plain_use,
    end_of_plain_code: plain::end_of_plain_code,
    prelude: include_str!("prelude.hh"),
    locate: includes::locate,
    locate_in: includes::locate_in,
    describe: database::describe,
    rules: Rules {
        statics: Statics::Shared,
        sharing: Sharing::Headers("h hh hpp hxx h++ H ipp tcc inl inc cuh"),
        receiver: Receiver::Implied,
        dots: Dots::AfterObjects,
        arguments: Arguments::Positional,
        overloading: Overloading::Hiding,
        conversions: Conversions::ByConstructor,
        call: Some("operator()"),
        ..Rules::PLAIN
    },
    naming: Naming { prescribed: "main", ..Naming::PLAIN },
    ..Language::PLAIN
};

pub static LANGUAGES: &[Language] = &[
    #[cfg(feature = "c")]
    C,
    #[cfg(feature = "cpp")]
    Language {
        name: "C++",
        extensions: "cc cpp cxx c++ C hh hpp hxx h++ H ipp tcc inl cu cuh ino",
        modes: "c++",
        keywords: "auto break case char const continue default do double else enum extern float
            for goto if int long register return short signed sizeof static struct switch
            typedef union unsigned void volatile while alignas alignof and bool catch class
            const_cast constexpr decltype delete dynamic_cast explicit false friend inline
            mutable namespace new noexcept not nullptr operator or private protected public
            reinterpret_cast static_cast template this throw true try typeid typename using
            virtual",
        reader: Reader::Scanner(|text, depth| scan(text, depth, true)),
        ..C
    },
];

const SYNTAX: Syntax = Syntax {
    quotes: &[Quote::between("R\"(", ")\"").raw(), Quote::DOUBLE],
    accessors: ". -> ::",
    joiners: "const else new noexcept override return",
    headers: &[Header::CONDITION, Header::braced("catch switch try")],
    types_come_first: true,
    ..Syntax::BRACES
};

/// Text that is plainly C++ is read as such, whatever `is_cpp` says.
fn scan(text: &str, depth: Depth, is_cpp: bool) -> Facts {
    let Lexed { tokens, directives, prose } = lexer::lex(text);
    let mut code = Code { text, tokens: &tokens, is_cpp };
    code.is_cpp = is_cpp || looks_like_cpp(code);
    if let Depth::Uses(wanted) = depth {
        let mut facts = read::facts(code, &directives, prose, wanted);
        // Only where something is asked does it matter what is a comment.
        if wanted.is_empty() {
            facts.layout.prose = Vec::new();
        }
        return facts;
    }
    let mut definitions = Outline::new(code, &directives).definitions;
    let macros = directives.into_iter().filter(|it| it.is_define(text)).map(|it| it.subject);
    for range in macros {
        push(&mut definitions, Definition { range, role: Role::Macro, scope: String::new() });
    }
    definitions.sort_by_key(|it| it.range.start);
    Layout { definitions, prose, calls: None }.into()
}

fn looks_like_cpp(code: Code) -> bool {
    let mut at = 0;
    while at < code.tokens.len() {
        let next = [code.class(at + 1), code.class(at + 2), code.class(at + 3)];
        match (code.spelling(at), next) {
            ("namespace", [b'{', ..] | [WORD, b'{' | SCOPE | WORD, _])
            | ("class", [WORD, b'{' | b':', _] | [WORD, WORD, b'{' | b':'])
            | ("template", [b'<', ..])
            | ("::" | "virtual", [WORD, ..]) => return true,
            // Parentheses may hold the `::` of an `asm`.
            ("(", _) => at = code.after(at),
            ("{", _) if at > 0 && code.class(at - 1) == b')' => at = code.after(at),
            _ => at += 1,
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const PIECES: &str = "a b AB é 1 \"s\" ( ) ( ) { } { } [ ] < > ; ; , : :: = * & . -> ... ~ ? int auto \
        struct enum class typedef extern static const template typename namespace using friend \
        operator new sizeof typeof static_cast if else for case goto return public std TEST_F \
        \n#define \n#undef \n#if \n#else \n#endif \n#include \n \\\n";

    #[test]
    fn long_data_takes_few_tokens_and_hides_no_name() {
        for element in ["1,", "-1.5,", "{1, {'a', \"b\"}},\n", "[0] = (1), /* c */"] {
            let text = format!("int a[] = {{ {} b, 2 }}, c; int d;", element.repeat(10_000));
            assert!(lexer::lex(&text).tokens.len() < 400, "{element}");
            let defined = scan(&text, Depth::Layout, false).layout.definitions.into_iter();
            assert_eq!(defined.map(|it| &text[it.range]).collect::<Vec<_>>(), ["a", "c", "d"]);
            let at = text.rfind("b,").unwrap();
            let facts = scan(&text, Depth::Uses(std::slice::from_ref(&(at..at + 1))), false);
            assert!(facts.uses_at(at).next().is_some() && !facts.layout.is_prose(at), "{element}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(5000) })]

        #[test]
        fn any_tokens_give_facts_of_their_text(
            pieces in prop::collection::vec(prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()), 0..60),
            start in prop::sample::select(vec!["", "void f() {", "struct s {", "#define M(a)"]),
            is_cpp: bool,
        ) {
            let text = format!("{start} {} }}", pieces.join(" "));
            let facts = scan(&text, Depth::Uses(std::slice::from_ref(&(0..text.len()))), is_cpp);
            prop_assert!(facts.symbols.iter().all(|it| text.get(it.span.range()).is_some()));
        }
    }
}
