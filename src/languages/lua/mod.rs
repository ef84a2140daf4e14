//! Lua.  A table is a type, whose members are the fields that its own file gives it.

use std::path::Path;

use crate::naming::Naming;
use crate::rules::Rules;
use crate::syntax::{Block, Header, Position, Quote, Syntax};
use crate::{Disk, Language, Located};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Lua",
    family: "lua",
    extensions: "lua",
    modes: "lua",
    keywords: "and break do else elseif end false for function goto if in local nil not or
        repeat return then true until while",
    syntax: Some(&SYNTAX),
    prelude: "assert, collectgarbage, dofile, error, getmetatable, ipairs, load, loadfile, next,
        pairs, pcall, print, rawequal, rawget, rawlen, rawset, require, select, setmetatable,
        tonumber, tostring, type, xpcall, coroutine, debug, io, math, os, package, string, table,
        utf8 = nil",
    locate,
    rules: Rules::DYNAMIC,
    naming: Naming { prescribed: "__*", ..Naming::PLAIN },
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    line_comments: "--",
    block_comment: Some(("--[[", "]]")),
    quotes: &[Quote::DOUBLE, Quote::SINGLE, Quote::between("[[", "]]").raw()],
    accessors: ". :",
    joiners: "and else elseif in not or",
    statements_are_calls: true,
    blocks: &[Block::new("do function if", "end"), Block::new("repeat", "until")],
    headers: &[
        Header::leading("if", "then"),
        Header { position: Position::Anywhere, ..Header::leading("elseif", "then") },
        Header::leading("for while", "do"),
    ],
    ..Syntax::LINES
};

/// The file of `require "a.b"` or of `dofile "a/b.lua"`.
fn locate(disk: &Disk, from: &Path, path: &str) -> Located {
    let stem = path.strip_suffix(".lua").map_or_else(|| path.replace('.', "/"), String::from);
    let names = [format!("{stem}.lua"), format!("{stem}/init.lua")];
    let under = |dir: &Path| disk.first(names.iter().map(|name| dir.join(name)));
    let mut above =
        from.ancestors().skip(1).flat_map(|it| ["", "lua", "src"].map(|to| it.join(to)));
    // A plugin's `require "json"` in its own json.lua means another file.
    let near = above.find_map(|dir| under(&dir).filter(|it| it != from));
    let on_path = || {
        let templates = disk.variable("LUA_PATH")?;
        disk.first(templates.to_str()?.split(';').map(|it| it.replace('?', &stem).into()))
    };
    let anywhere = || names.iter().flat_map(|it| disk.ending_in(from, it)).find(|it| it != from);
    let installed = || {
        let rocks = from.ancestors().map(|it| it.join("lua_modules"));
        let trees = rocks.chain(disk.installations("lua"));
        trees.flat_map(|it| disk.list(&it.join("share/lua"))).find_map(|dir| under(&dir))
    };
    near.or_else(on_path).or_else(anywhere).or_else(installed).into()
}
