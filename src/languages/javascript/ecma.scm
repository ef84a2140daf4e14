; What JavaScript and TypeScript share.  marks.rs explains the captures.

(function_declaration name: (_) @function)
(generator_function_declaration name: (_) @function)
(function_expression name: (_) @local)
(class_declaration name: (_) @type) @scope
(class name: (_) @type) @scope
(method_definition name: [(property_identifier) (private_property_identifier)] @function)
(variable_declarator name: (identifier) @variable)
(variable_declarator name: (identifier) @function value: [(arrow_function) (function_expression)])
(variable_declarator name: (identifier) @scope.name value: (object) @scope)
(variable_declarator
  name: (identifier) @declaration
  value: (call_expression function: (identifier) @_callee (#eq? @_callee "require")))
(pair key: (property_identifier) @function value: [(arrow_function) (function_expression)])
(assignment_expression
  left: (member_expression property: (_) @function)
  right: [(arrow_function) (function_expression) (class)])
(assignment_expression
  left: (member_expression object: (identifier) @_object property: (_) @declaration)
  right: [(identifier) (member_expression)]
  (#eq? @_object "exports"))
(assignment_expression
  left: (member_expression object: (identifier) @_object property: (_) @constant)
  (#eq? @_object "exports"))
((assignment_expression left: (member_expression object: (this) property: (_) @declaration))
 (#set! first))

[(function_declaration) (generator_function_declaration) (function_expression) (generator_function)
 (arrow_function) (method_definition)] @routine
[(statement_block) (switch_body) (for_statement) (for_in_statement) (catch_clause)] @block
(variable_declaration (variable_declarator name: (identifier) @hoisted))
(for_in_statement "var" left: (identifier) @hoisted)
(arrow_function parameter: (_) @local)
(catch_clause parameter: (identifier) @local)
(for_in_statement kind: _ left: (identifier) @local)
(shorthand_property_identifier_pattern) @local
(array_pattern (identifier) @local)
(rest_pattern (identifier) @local)
(pair_pattern value: (identifier) @local)
(assignment_pattern left: (identifier) @local)
(import_specifier alias: (_) @local)
(namespace_import (identifier) @local)
(property_identifier) @label

(call_expression function: [(identifier) @call (member_expression property: (_) @call)])
(new_expression constructor: [(identifier) @call (member_expression property: (_) @call)])
(comment) @comment
[(string) (template_string) (regex)] @string
(template_substitution) @code
