; Go.  marks.rs explains the captures.

(source_file (package_clause (package_identifier) @declaration)) @scope
(function_declaration name: (_) @function)
(method_declaration
  receiver: (parameter_list (parameter_declaration type: (_) @qualifier))
  name: (_) @function)
(method_elem name: (_) @declaration)
(type_spec name: (_) @type) @scope
(type_alias name: (_) @type)
(field_declaration (field_identifier) @field)
(const_spec (identifier) @variable)
(var_spec (identifier) @variable)

[(function_declaration) (method_declaration) (func_literal) (function_type) (method_elem) (block)
 (if_statement) (for_statement) (expression_switch_statement) (type_switch_statement)
 (expression_case) (type_case) (communication_case) (default_case)] @block
[(short_var_declaration) (range_clause)] @binder
(parameter_declaration (identifier) @local)
(variadic_parameter_declaration (identifier) @local)
(type_parameter_declaration (identifier) @local)
(short_var_declaration left: (expression_list (identifier) @local))
(range_clause left: (expression_list (identifier) @local) ":=")
(receive_statement left: (expression_list (identifier) @local) ":=")
(type_switch_statement alias: (expression_list (identifier) @local))
(keyed_element . (literal_element (identifier) @label))
(field_identifier) @label

(call_expression function: [(identifier) @call (selector_expression field: (_) @call)])
(type_conversion_expression
  type: (generic_type type: [(type_identifier) @call (qualified_type name: (_) @call)]))
(comment) @comment
[(interpreted_string_literal) (raw_string_literal) (rune_literal)] @string
