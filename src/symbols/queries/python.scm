; Python.  marks.rs explains the captures.

(function_definition name: (_) @function)
(class_definition name: (_) @type) @scope
(type_alias_statement . (type [(identifier) @type (generic_type (identifier) @type)]))
(aliased_import alias: (_) @local)
(assignment left: (identifier) @variable)
(pattern_list (identifier) @variable)
(tuple_pattern (identifier) @variable)
(list_pattern (identifier) @variable)
((assignment left: (attribute object: (identifier) @_self attribute: (_) @field))
 (#eq? @_self "self")
 (#set! first))

[(function_definition) (lambda) (list_comprehension) (set_comprehension)
 (dictionary_comprehension) (generator_expression)] @block
(parameters (identifier) @local)
(lambda_parameters (identifier) @local)
(typed_parameter (identifier) @local)
(default_parameter name: (identifier) @local)
(typed_default_parameter name: (_) @local)
(list_splat_pattern (identifier) @local)
(dictionary_splat_pattern (identifier) @local)
(for_statement left: (identifier) @local)
(for_statement left: (_) @binder)
(for_in_clause left: (identifier) @local)
(as_pattern_target (identifier) @local)
(named_expression name: (_) @local)
(case_pattern (dotted_name . (identifier) @local .))
(case_pattern (as_pattern (identifier) @local))
(keyword_pattern (dotted_name . (identifier) @local .))
(splat_pattern (identifier) @local)
(default_parameter value: (_) @outside)
(typed_default_parameter type: (_) @outside value: (_) @outside)
(typed_parameter type: (_) @outside)
(function_definition return_type: (_) @outside)
(_ body: (_) . (for_in_clause right: (_) @outside))
(global_statement (identifier) @nonlocal)
(nonlocal_statement (identifier) @nonlocal)
(keyword_argument name: (_) @label)
(attribute attribute: (_) @label)

(call function: [(identifier) @call (attribute attribute: (_) @call)])
(decorator [(identifier) @call (attribute attribute: (_) @call)])
(comment) @comment
(string) @string
(interpolation) @code
