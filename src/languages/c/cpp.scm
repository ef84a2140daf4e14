; What C++ adds to c.scm.

[(lambda_expression) (for_range_loop) (catch_clause) (if_statement) (template_declaration)] @block
(for_range_loop declarator: (_) @local)
(optional_parameter_declaration declarator: (_) @local)
(structured_binding_declarator (identifier) @local)
(type_parameter_declaration (type_identifier) @local)
(alias_declaration name: (_) @local)
