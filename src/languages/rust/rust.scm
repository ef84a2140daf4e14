; Rust.  marks.rs explains the captures.

(function_item name: (_) @function)
(function_signature_item name: (_) @declaration)
(struct_item name: (_) @type) @scope
(union_item name: (_) @type) @scope
(enum_item name: (_) @type) @scope
(trait_item name: (_) @type) @scope
(type_item name: (_) @type)
(associated_type name: (_) @declaration)
(impl_item type: (_) @scope.name) @scope
(mod_item name: (_) @module) @scope
(macro_definition name: (_) @macro)
(const_item name: (_) @constant)
(static_item name: (_) @constant)
(enum_variant name: (_) @constant)
(field_declaration name: (_) @field)
(use_as_clause alias: (_) @declaration)

; Items inside a macro's arguments, as in `cfg_if!` and `bitflags!`.
(token_tree "fn" . (identifier) @function)
(token_tree ["struct" "enum" "trait" "union" "type"] . (identifier) @type)
(token_tree "mod" . (identifier) @module)
(token_tree ["const" "static"] . (identifier) @constant . [":" "="])
(token_tree "static" . (identifier) @_ref . (identifier) @constant (#eq? @_ref "ref"))

(function_item) @frame
(if_expression alternative: (_) @outside)
[(function_signature_item) (closure_expression) (block) (match_arm)
 (if_expression) (while_expression) (for_expression)] @block
[(let_declaration) (let_condition)] @binder
(function_item (type_parameters (type_parameter name: (_) @local)))
(parameter pattern: (identifier) @local)
(closure_parameters (identifier) @local)
(let_declaration pattern: (identifier) @local)
(for_expression pattern: (identifier) @local)
(field_pattern name: (shorthand_field_identifier) @local)
(field_identifier) @label
(token_tree (identifier) @label . ":")
; In a pattern, a name with a capital is a constant or a variant.
([(match_pattern . (identifier) @local)
  (tuple_pattern (identifier) @local)
  (tuple_struct_pattern "(" (identifier) @local)
  (slice_pattern (identifier) @local)
  (field_pattern pattern: (identifier) @local)
  (captured_pattern . (identifier) @local)
  (reference_pattern (identifier) @local)
  (ref_pattern (identifier) @local)
  (mut_pattern (identifier) @local)]
 (#match? @local "^[^A-Z]"))

(call_expression function: [(identifier) @call (scoped_identifier) @call (field_expression field: (_) @call)])
(generic_function function: [(identifier) @call (scoped_identifier) @call (field_expression field: (_) @call)])
(macro_invocation macro: (_) @call)
(token_tree (identifier) @call . (token_tree . "("))
[(line_comment) (block_comment)] @comment
[(string_literal) (raw_string_literal) (char_literal)] @string
