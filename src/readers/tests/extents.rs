//! Holds what a reader says of each definition and call against the cases.
//!
//! In a case that asks for `facts`, the file `facts` has what some symbols and calls of the file
//! before it must be.  What holds of all facts is checked in the files of every case.

use rxref_facts::{Depth, Expr, Facts, Need, Region, Side, Sort, Span, Symbol, Visibility};
use rxref_languages::Language;

use super::case::{Case, File};

/// The name of the file that has the answers.
const ANSWERS: &str = "facts";

fn read(file: &File) -> Option<Facts> {
    let (language, all) = (Language::of_file(file.name.as_bytes())?, 0..file.text.len());
    crate::read(language, &file.text, Depth::Uses(std::slice::from_ref(&all)))
}

/// The lines of the answers that are not so, each with those that are.
pub fn faults(case: &Case) -> Vec<String> {
    let [.., file, answers] = &case.files[..] else { panic!("{} has no answers", case.title) };
    assert!(answers.name == ANSWERS && !answers.text.trim().is_empty(), "{}", case.title);
    let facts = read(file).expect("a reader");
    let symbols = facts.symbols.iter().filter(|it| !it.extent.whole.is_empty());
    let mut all: Vec<_> = symbols.map(|it| symbol(&facts, &file.text, it)).collect();
    all.extend(facts.sites.iter().map(|site| {
        let arguments = site.arguments.iter().map(|&it| format!(" ⟨{}⟩", show(&file.text, it)));
        format!("call {}:{}", show(&file.text, site.span), arguments.collect::<String>())
    }));
    let wrong =
        answers.text.lines().filter(|line| !line.is_empty() && !all.iter().any(|it| it == line));
    let fault = |line: &str| {
        let key = format!("{}:", line.split(':').next().unwrap_or(line));
        let own: Vec<_> = all.iter().filter(|it| it.starts_with(&key)).cloned().collect();
        format!("{}:1: {}: wants {line}\n  has {}", case.line, case.title, own.join("\n  has "))
    };
    wrong.map(fault).collect()
}

/// The text at `span` on one line.
fn show(text: &str, span: Span) -> String {
    text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ")
}

/// As `name: before⟨header⟩after ¶ doc ¦ notes`, less the parts that it has not.
fn symbol(facts: &Facts, text: &str, symbol: &Symbol) -> String {
    let (whole, header) = (symbol.extent.whole, symbol.extent.header);
    let parts = [Span { end: header.start, ..whole }, header, Span { start: header.end, ..whole }];
    let [before, header, after] = parts.map(|it| show(text, it));
    let mut line = format!("{}: {before}⟨{header}⟩{after}", &facts[symbol.name]);
    if !symbol.extent.doc.is_empty() {
        line += &format!(" ¶ {}", show(text, symbol.extent.doc));
    }
    let notes = [
        (symbol.sort == Sort::Parameter).then(|| format!("{:?}", symbol.need)),
        (symbol.side != Side::Either).then(|| format!("{:?}", symbol.side)),
        (symbol.visibility != Visibility::Public).then(|| format!("{:?}", symbol.visibility)),
        facts.is_guess(symbol.ty).then(|| "guessed".into()),
    ];
    let notes: Vec<_> = notes.into_iter().flatten().collect();
    if notes.is_empty() { line } else { format!("{line} ¦ {}", notes.join(" ")) }
}

/// What is wrong with the facts of the files of `case`, whatever it asks.
pub fn flaws(case: &Case) -> Vec<String> {
    let of_file = |file: &File| {
        let flaws = read(file).map(|facts| flaws_in(&facts, &file.text)).unwrap_or_default();
        let place = |(span, flaw): (Span, &str)| {
            let line = file.text[..span.start as usize].matches('\n').count() + 1;
            let text = show(&file.text, span);
            format!("{}:1: {}:{line}: {flaw}: {text}", case.line, file.name)
        };
        flaws.into_iter().map(place).collect::<Vec<_>>()
    };
    case.files.iter().flat_map(of_file).collect()
}

fn flaws_in(facts: &Facts, text: &str) -> Vec<(Span, &'static str)> {
    let mut flaws = Vec::new();
    let mut check = |is_right: bool, span, flaw| flaws.extend((!is_right).then_some((span, flaw)));
    for symbol in facts.symbols.iter().filter(|it| !it.span.is_empty()) {
        let (name, extent, home) = (symbol.span, symbol.extent, &facts[symbol.scope]);
        check(extent.whole.contains(name), name, "the name is outside the definition");
        check(extent.whole.contains(extent.header), name, "the header is outside the definition");
        check(!extent.header.is_empty(), name, "there is no header");
        check(
            symbol.need == Need::One || symbol.sort == Sort::Parameter,
            name,
            "it is no parameter",
        );
        if symbol.sort == Sort::Parameter && home.kind != Region::Type {
            check(home.span.contains(name), name, "the parameter is outside its scope");
        }
    }
    for scope in facts.scopes.iter().filter(|_| !text.is_empty()) {
        let is_text = !scope.span.is_empty() && scope.span.range().end <= text.len();
        check(is_text, Span { end: scope.span.start, ..scope.span }, "the scope has no span");
    }
    check(
        facts.sites.is_sorted_by_key(|it| it.span.start),
        Span::default(),
        "the sites are in no order",
    );
    for site in &facts.sites {
        let is_whole =
            matches!(&facts[site.call], Expr::Call(_, it) if it.len() == site.arguments.len());
        check(is_whole, site.span, "the call has other arguments");
    }
    for &start in facts.layout.calls.iter().flatten() {
        let rest = text[start..].trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        let open = (text.len() - rest.len()) as u32;
        let has_site = facts.sites.iter().any(|it| it.span.has(open));
        check(
            has_site || !rest.starts_with('(') || open as usize == start,
            (start..open as usize).into(),
            "the call has no site",
        );
    }
    flaws
}
