//! Shell.  A variable that is not `local` may be any script's, so it is found by its name.

use rxref_facts::{Arguments, Builder, ExprId, Region, ScopeId, Sort, Space};
use rxref_languages::Language;

use crate::tree::{self, Node, Walking};

pub const DOC_MARKS: &str = "";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, tree_sitter_bash::LANGUAGE, |b, root| {
        let strings = "string raw_string ansi_c_string heredoc_body";
        b.mark_prose(root, "comment", strings, "command_substitution expansion simple_expansion");
        b.children(root, walk)
    })
}

fn walk(b: &mut Builder, node: Node) -> ExprId {
    b.at(node, |b| meaning(b, node))
}

fn meaning(b: &mut Builder, node: Node) -> ExprId {
    match (node.kind(), node.field("name").or(node.field("variable"))) {
        ("variable_name", _) => return b.name(node, Space::VALUE),
        ("function_definition", Some(name)) => {
            let function = b.within(ScopeId::FILE, |b| b.define(name, Sort::Function));
            b[function].space = Space::CALL;
            return b.inside(function, Region::Function, |b| b.children(node, walk));
        }
        ("declaration_command", _) if b.scope != ScopeId::FILE && is_local(b, node) => {
            for part in node.parts() {
                b.each(part.field("value"), walk);
                let name = part.field("name").unwrap_or(part);
                (name.kind() == "variable_name").then(|| declare(b, name));
            }
            return ExprId::UNKNOWN;
        }
        ("for_statement", Some(name)) if b.scope != ScopeId::FILE => declare(b, name),
        ("variable_assignment" | "for_statement", Some(name)) => assign(b, name),
        ("command", Some(name)) => command(b, name, &node.fields("argument")),
        _ => {}
    }
    b.children(node, walk)
}

fn is_local(b: &Builder, declaration: Node) -> bool {
    let is_global = |it: &Node| b.spell(*it).starts_with('-') && b.spell(*it).contains('g');
    ["local", "declare", "typeset"].iter().any(|it| declaration.has(it))
        && !declaration.parts().iter().any(is_global)
}

fn declare(b: &mut Builder, name: Node) {
    let local = b.assign(name, Sort::Variable, ExprId::UNKNOWN);
    b[local].space = Space::VALUE;
}

/// The first assignment to a name that is not local defines it, even in a function.
fn assign(b: &mut Builder, name: Node) {
    let text = b.spell(name);
    let is_name = !text.is_empty() && text.chars().all(|it| it.is_alphanumeric() || it == '_');
    let mut known = [b.scope, ScopeId::FILE].into_iter().filter_map(|it| b.find(it, text));
    if is_name && known.all(|it| b[it].sort == Sort::Function) {
        b.within(ScopeId::FILE, |b| b.offer(name, Sort::Constant));
    }
}

fn command(b: &mut Builder, name: Node, arguments: &[Node]) {
    let callee = b.name(name, Space::CALL);
    let mut given = Arguments::default();
    b.add_arguments(&mut given, arguments.iter().copied(), |_, _| ExprId::UNKNOWN);
    b.call(callee, given);
    let follows = |at: usize, flags: &[char]| {
        let before = at.checked_sub(1).map_or("", |it| b.spell(arguments[it]));
        before.starts_with('-') && before.ends_with(flags)
    };
    let is_set = |&at: &usize| match b.spell(name) {
        "read" => !follows(at, &['d', 'i', 'n', 'N', 'p', 't', 'u']),
        "mapfile" | "readarray" => !follows(at, &['d', 'n', 'O', 's', 'u', 'C', 'c']),
        "printf" => follows(at, &['v']),
        "getopts" => at == 1,
        _ => false,
    };
    for at in (0..arguments.len()).filter(is_set).collect::<Vec<_>>() {
        b.name(arguments[at], Space::VALUE);
        assign(b, arguments[at]);
    }
    if let ("source" | ".", Some(&path)) = (b.spell(name), arguments.first()) {
        // Of "$dir/lib/a.sh", the part after the variable is known.
        let whole = b.spell(path).trim_end_matches(['"', '\'']);
        let known = whole.rsplit(['"', '\'', ')', '}']).next().unwrap_or(whole);
        let known =
            if known.contains('$') { known.split_once('/').map_or("", |it| it.1) } else { known };
        let (end, file) = (path.start_byte() + whole.len(), b.module(known));
        b.used(end - known.len()..end, file);
    }
}
