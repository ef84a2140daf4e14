; C, and what C++ shares with it.  marks.rs explains the captures.
; Macros, calls, comments and strings are the lexer's.

(function_definition declarator: (_) @function) @block
(type_definition declarator: (_) @type)
(declaration declarator: (_) @variable)
(declaration (storage_class_specifier "extern") declarator: (_) @declaration)
(field_declaration declarator: (_) @field)
(enumerator name: (_) @constant)

(struct_specifier name: (_) @type body: (_)) @scope
(union_specifier name: (_) @type body: (_)) @scope
(enum_specifier name: (_) @type body: (_)) @scope
(translation_unit
  [(struct_specifier name: (_) @declaration !body)
   (union_specifier name: (_) @declaration !body)
   (enum_specifier name: (_) @declaration !body)])

[(compound_statement) (for_statement)] @block
(init_declarator) @binder
(parameter_declaration declarator: (_) @local)
