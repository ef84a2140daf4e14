; The locals of a function in C, and what C++ shares with it.  marks.rs explains the captures.

[(function_definition) (compound_statement) (for_statement)] @block
(init_declarator) @binder
(declaration declarator: (_) @local)
(parameter_declaration declarator: (_) @local)
(type_definition declarator: (_) @local)
(enumerator name: (_) @local)
(labeled_statement label: (_) @local)
(declaration (storage_class_specifier "extern") declarator: (_) @nonlocal)
(declaration type: (primitive_type) declarator: (function_declarator declarator: (identifier) @nonlocal))
(field_identifier) @label
