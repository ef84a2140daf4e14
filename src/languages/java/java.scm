; Java.  marks.rs explains the captures.

(program (package_declaration [(identifier) (scoped_identifier)] @scope.name)) @scope
(class_declaration name: (_) @type) @scope
(interface_declaration name: (_) @type) @scope
(enum_declaration name: (_) @type) @scope
(record_declaration name: (_) @type) @scope
(annotation_type_declaration name: (_) @type) @scope
(module_declaration name: (_) @module)
(method_declaration name: (_) @function body: (_))
(method_declaration name: (_) @declaration !body)
(constructor_declaration name: (_) @function)
(annotation_type_element_declaration name: (_) @field)
(field_declaration declarator: (_) @field)
(constant_declaration declarator: (_) @constant)
(enum_constant name: (_) @constant)
(record_declaration parameters: (formal_parameters (formal_parameter name: (_) @field)))

[(method_declaration) (constructor_declaration) (lambda_expression) (block) (switch_block)
 (for_statement) (enhanced_for_statement) (catch_clause) (try_with_resources_statement)] @block
(local_variable_declaration declarator: (_) @local @binder)
(formal_parameter name: (_) @local)
(spread_parameter (variable_declarator) @local)
(catch_formal_parameter name: (_) @local)
(enhanced_for_statement name: (_) @local)
(resource name: (_) @local)
(instanceof_expression name: (_) @local)
(lambda_expression parameters: (identifier) @local)
(inferred_parameters (identifier) @local)
(method_declaration (type_parameters (type_parameter (type_identifier) @local)))
(field_access field: (_) @label)

(method_invocation name: (_) @call @label)
(object_creation_expression
  type: [(type_identifier) @call (scoped_type_identifier (_) @call .)
         (generic_type [(type_identifier) @call (scoped_type_identifier (_) @call .)])])
[(line_comment) (block_comment)] @comment
[(string_literal) (character_literal)] @string
