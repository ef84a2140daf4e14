//! Dart's imports, exports and parts.

use rxref_facts::{Builder, Reach, Space};

use crate::tree::Node;

/// An `import`, an `export`, a `part` or a `part of`.
pub fn directive(b: &mut Builder, node: Node) {
    let uri = node.first("configurable_uri").unwrap_or(node).first("uri");
    let Some(uri) = uri else { return };
    let module = b.module(b.spell(uri).trim_start_matches('r').trim_matches(['\'', '"']));
    b.used(uri, module);
    let (is_exported, alias) =
        (node.has("export") || node.kind() == "part_directive", node.field("alias"));
    let mut is_open = alias.is_none();
    for combinator in node.of_kind("combinator") {
        let is_shown = combinator.has("show") && alias.is_none();
        is_open &= !is_shown;
        for name in combinator.parts() {
            let member = b.member(module, name, Space::ANY);
            if is_shown {
                let import = b.import_as(name, Space::ANY, member);
                b[import].reach = if is_exported { Reach::Any } else { Reach::Bare };
            }
        }
    }
    alias.map(|alias| b.import_as(alias, Space::ANY, module));
    if is_open {
        // What hides a name is searched last, so that the name is found where it is meant.
        let scope = b.scope;
        b.open(module, is_exported);
        b[scope].opens.rotate_right(usize::from(!node.has("combinator")));
    }
}
