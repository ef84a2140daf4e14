//! Rails: what the macros of a model or a controller define and name, and the schema's columns.
//!
//! A relation has the scopes of its model, so one type stands for a record and for many.

use std::ops::Range;

use rxref_facts::{Builder, Expr, ExprId, Region, ScopeId, Side, Sort, Space, SymbolId, lists};
use rxref_languages::ruby::SCHEMA;

use super::inflections::{class_name, singular, table_name};
use super::read::{METHOD, UNKNOWN, WRITER, constant, own_method, unmarked};
use crate::tree::Node;

/// The member that only models have, which is the model itself.
const RECORD: &str = "__record__";

/// Tables have a space of their own.
const TABLE: Space = Space::TAG;

/// What gives records of the model, or of the relation, that it is called on.
const QUERIES: &str = "all build create create! detect distinct eager_load find find_by find_by! \
    find_or_create_by find_or_initialize_by first first! group includes joins last left_joins limit \
    lock none not offset or order preload reject reload reorder reverse select sort sort_by take \
    to_a uniq unscoped where";

/// What passes each of those to its block.
const LOOPS: &str = "all? any? collect count detect each each_with_index each_with_object \
    filter_map find find_each flat_map group_by index_by map none? reject select sort_by sum";

/// The macros whose symbols name methods start with one of these.
const CALLBACKS: [&str; 6] = ["before_", "after_", "around_", "skip_", "prepend_", "validate"];

/// Marks the present class if `base` is that of models, and gives it the columns of its table.
pub fn class(b: &mut Builder, name: Node, base: Option<Node>, body: Option<Node>) {
    let base = base.and_then(|it| it.named_child(0)).map_or("", |it| b.spell(it));
    if !base.ends_with("Record") && !base.ends_with("ActiveRecord::Base") {
        return;
    }
    let (record, this) = (b.define_as(RECORD, 0..0, Sort::Field), b.this());
    b[record].ty = this;
    let sets_table =
        |it: &Node| it.field("left").is_some_and(|it| b.spell(it) == "self.table_name");
    let written = body.and_then(|it| it.parts().into_iter().find(sets_table)?.field("right"));
    let written = written.and_then(|it| word(b, it)).map(|it| b.spell(it).into());
    let table = written.unwrap_or_else(|| table_name(b.spell(name)));
    let (schema, used) = (b.module(SCHEMA), b.usage(&table, 0, TABLE));
    let columns = b.expr(Expr::Member(schema, used));
    let columns = b.if_found(columns);
    b.base(columns);
}

/// Reads the call `node` of `name`, which has no receiver, if that is one of Rails's macros.
pub fn call(b: &mut Builder, node: Node, name: &str) {
    let arguments = node.parts_in("arguments");
    let words: Vec<_> = arguments.iter().filter_map(|&it| word(b, it)).collect();
    let option = |b: &Builder, key| word(b, option(b, node, key)?);
    if name == "create_table" && b.text.contains("ActiveRecord::Schema") {
        return words.into_iter().take(1).for_each(|name| table(b, node, name));
    } else if b.nearest(Region::has_members) == ScopeId::FILE {
        return;
    }
    match (name, words.first().cloned()) {
        ("belongs_to" | "has_one" | "has_many" | "has_and_belongs_to_many", Some(word)) => {
            let (own, is_many) = (b.spell(word.clone()), name.ends_with("many"));
            let source = option(b, "source").map_or(own, |it| b.spell(it));
            let usual = class_name(&if is_many { singular(source) } else { source.into() });
            let class = option(b, "class_name").or(option(b, "source_type"));
            let ty = path(b, class.map_or(&usual, |it| b.spell(it)));
            let ty = if self::option(b, node, "polymorphic").is_some() { UNKNOWN } else { ty };
            let reader = define(b, own, word, ty, Side::Instance);
            match is_many {
                true => twins(b, reader, &singular(own), "*_ids"),
                false => twins(b, reader, own, "build_* create_* create_*! reload_*"),
            }
        }
        ("scope", Some(word)) => {
            let this = b.this();
            define(b, b.spell(word.clone()), word, this, Side::Static);
        }
        ("delegate", _) => {
            let target = option(b, "to");
            let prefix = match self::option(b, node, "prefix") {
                Some(flag) if b.spell(flag) == "true" => target.clone(),
                _ => option(b, "prefix"),
            };
            let prefix = prefix.map_or(String::new(), |it| format!("{}_", b.spell(it)));
            let target = self::option(b, node, "to").filter(|_| target.is_some());
            let target = target.map_or(UNKNOWN, |it| own_method(b, it));
            let target = b.expr(Expr::Call(target, Vec::new()));
            for word in words {
                let result = b.implied_calls(target, &[b.spell(word.clone())]);
                define(b, &[&prefix, b.spell(word.clone())].concat(), word, result, Side::Either);
            }
        }
        ("enum", _) => enumeration(b, &arguments),
        ("class_attribute" | "store_accessor", _) => {
            words
                .into_iter()
                .skip(usize::from(name.starts_with('s')))
                .for_each(|it| attribute(b, it));
        }
        (
            "alias_attribute" | "attribute" | "has_many_attached" | "has_one_attached"
            | "has_rich_text",
            Some(word),
        ) => {
            attribute(b, word);
        }
        _ if name == "helper_method" || CALLBACKS.iter().any(|it| name.starts_with(it)) => {
            let options = ["if", "unless", "only", "except"].map(|key| self::option(b, node, key));
            let options =
                options.into_iter().flatten().flat_map(|it| [vec![it], it.parts()].concat());
            for symbol in options.chain(arguments).filter(|it| it.kind() == "simple_symbol") {
                own_method(b, symbol);
            }
        }
        _ => {}
    }
}

/// Lets the written `method` override one that a macro has made in its class.
pub fn overrides(b: &mut Builder, method: SymbolId) {
    let (first, side) = (b.find(b[method].scope, b.spell(b[method].span)), b[method].side);
    let is_made =
        |&it: &SymbolId| it != method && b[it].sort == Sort::Function && b[it].inner.is_none();
    if let Some(made) =
        first.filter(is_made).filter(|&it| (b[it].side == Side::Static) == (side == Side::Static))
    {
        let left = [METHOD, WRITER].into_iter().find(|&it| it != b[method].space);
        b[made].space = left.filter(|it| it.meets(b[made].space)).unwrap_or(Space::NONE);
    }
}

/// The type of a call of `name` on `receiver`, which but for Rails is `result`.
pub fn result(b: &mut Builder, receiver: Option<ExprId>, name: &str, result: ExprId) -> ExprId {
    if !lists(QUERIES, name) {
        return by_convention(b, name, result);
    }
    let receiver = receiver.unwrap_or_else(|| b.this());
    let record = b.implied(receiver, RECORD);
    b.expr(Expr::Either(record, result))
}

/// What `receiver` passes to the block of a call of `name`.
pub fn element(b: &mut Builder, receiver: ExprId, name: &str) -> ExprId {
    if !lists(LOOPS, name) {
        return UNKNOWN;
    }
    let record = b.implied(receiver, RECORD);
    b.if_found(record)
}

/// `value`, or if nothing is known of that, a guess that what is called `name` holds that model.
pub fn by_convention(b: &mut Builder, name: &str, value: ExprId) -> ExprId {
    if name.len() < 3 || name.ends_with(['?', '!']) {
        return value;
    }
    let class = constant(b, &class_name(&singular(name)), 0);
    let record = b.implied(class, RECORD);
    let guess = b.expr(Expr::Union(vec![record, UNKNOWN]));
    b.expr(Expr::Either(value, guess))
}

fn table(b: &mut Builder, node: Node, name: Range<usize>) {
    let table = b.within(ScopeId::FILE, |b| b.define(name, Sort::Type));
    (b[table].space, b[table].is_unlisted) = (TABLE, true);
    let body = node.field("block").map_or(Vec::new(), |it| it.parts_in("body"));
    b.inside(table, Region::Type, |b| {
        let is_column = |it: &&Node| {
            it.field("method")
                .is_some_and(|it| b.spell(it) != "index" && !b.spell(it).ends_with("constraint"))
        };
        let names = body
            .iter()
            .filter(is_column)
            .filter_map(|it| word(b, it.field("arguments")?.named_child(0)?));
        names.collect::<Vec<_>>().into_iter().for_each(|name| attribute(b, name));
    });
}

/// `enum :state, [:open]` or `enum state: { open: 0 }`.
fn enumeration(b: &mut Builder, arguments: &[Node]) {
    let Some((&first, rest)) = arguments.split_first() else { return };
    let name = word(b, first.field("key").unwrap_or(first)).map_or("", |it| b.spell(it));
    let (options, values) = match first.field("value").or(rest.first().copied()) {
        Some(values) if values.kind() != "pair" => (rest, values.parts()),
        _ => (&[][..], rest.into()),
    };
    let affix = |key: &str| {
        let is_it = |it: &&Node| it.field("key").is_some_and(|it| b.spell(it).ends_with(key));
        let value = options.iter().find(is_it)?.field("value")?;
        Some(word(b, value).map_or(name, |it| b.spell(it)))
    };
    let (prefix, suffix, this) = (affix("prefix"), affix("suffix"), b.this());
    for word in values
        .into_iter()
        .filter_map(|it| word(b, it.field("key").unwrap_or(it)))
        .collect::<Vec<_>>()
    {
        let parts: Vec<_> =
            [prefix, Some(b.spell(word.clone())), suffix].into_iter().flatten().collect();
        let scope = define(b, &parts.join("_"), word, this, Side::Static);
        twins(b, scope, &parts.join("_"), "*? *! not_*");
    }
}

fn attribute(b: &mut Builder, word: Range<usize>) {
    let name = b.spell(word.clone());
    let reader = define(b, name, word, UNKNOWN, Side::Either);
    twins(b, reader, name, "*? *_changed? *_was saved_change_to_*?");
}

fn define(b: &mut Builder, name: &str, word: Range<usize>, result: ExprId, side: Side) -> SymbolId {
    let method =
        b.within(b.nearest(Region::has_members), |b| b.define_as(name, word, Sort::Function));
    (b[method].space, b[method].ty, b[method].side) = (METHOD | WRITER, result, side);
    method
}

/// Gives `method` the further names that `patterns` make of `stem`.
fn twins(b: &mut Builder, method: SymbolId, stem: &str, patterns: &str) {
    for name in patterns.split(' ').map(|it| it.replace('*', stem)) {
        b.within(b[method].scope, |b| b.twin(method, &name, Sort::Function, METHOD));
    }
}

/// The class that a string names.
fn path(b: &mut Builder, name: &str) -> ExprId {
    let mut names = name.split("::");
    let first = match names.next().filter(|it| !it.is_empty()) {
        Some(first) => constant(b, first, 0),
        None => b.namespace(""),
    };
    names.fold(first, |of, name| b.implied(of, name))
}

fn option<'n>(b: &Builder, call: Node<'n>, key: &str) -> Option<Node<'n>> {
    let has_key = |it: &Node| it.field("key").is_some_and(|it| b.spell(unmarked(b, it)) == key);
    call.parts_in("arguments").into_iter().find(has_key)?.field("value")
}

/// The name in a symbol or a plain string.
fn word(b: &Builder, node: Node) -> Option<Range<usize>> {
    match node.kind() {
        "simple_symbol" | "hash_key_symbol" | "bare_symbol" | "bare_string" => {
            Some(unmarked(b, node))
        }
        "string" if !node.has("interpolation") => Some(node.first("string_content")?.byte_range()),
        _ => None,
    }
}
