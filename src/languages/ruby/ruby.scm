; Ruby.  marks.rs explains the captures.

(class name: (_) @type) @scope
(module name: (_) @module) @scope
(method name: [(identifier) (constant) (operator)] @function)
(singleton_method name: [(identifier) (constant) (operator)] @function)
(setter name: (_) @function)
(alias name: [(identifier) (simple_symbol)] @function)
(assignment left: [(constant) (scope_resolution)] @constant)
(operator_assignment left: (constant) @constant)
((assignment left: [(instance_variable) (class_variable) (global_variable)] @declaration)
 (#set! first))
(call
  method: (identifier) @_macro
  arguments: (argument_list [(simple_symbol) @field (string (string_content) @field)])
  (#match? @_macro "^[cm]?attr(_reader|_writer|_accessor)?$"))
(call
  method: (identifier) @_macro
  arguments: (argument_list . [(simple_symbol) @function (string . (string_content) @function .)])
  (#any-of? @_macro "define_method" "define_singleton_method" "alias_method" "scope"))

[(program) (method) (singleton_method)] @frame
[(lambda) (block) (do_block)] @block

(method_parameters (identifier) @local)
(lambda_parameters (identifier) @local)
(block_parameters (identifier) @local)
(destructured_parameter (identifier) @local)
(optional_parameter name: (_) @local)
(keyword_parameter name: (_) @local)
(splat_parameter name: (_) @local)
(hash_splat_parameter name: (_) @local)
(block_parameter name: (_) @local)
(assignment left: (identifier) @assigned)
(operator_assignment left: (identifier) @assigned)
(left_assignment_list (identifier) @assigned)
(exception_variable (identifier) @assigned)
(for pattern: (identifier) @assigned)
[(hash_key_symbol) (simple_symbol)] @label

(call method: (_) @call @label)
(body_statement (identifier) @call)
(block_body (identifier) @call)
(then (identifier) @call)
(else (identifier) @call)
(program (identifier) @call)
[(comment) (uninterpreted)] @comment
[(string) (heredoc_body) (regex) (string_array) (subshell)] @string
(interpolation) @code
