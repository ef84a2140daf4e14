; Shell scripts.  marks.rs explains the captures.

(function_definition name: (_) @function) @block
(declaration_command
  ["local" "declare" "typeset"]
  [(variable_name) @variable (variable_assignment name: (variable_name) @variable)])
(for_statement variable: (_) @local)
; Any other assignment is global, even in a function.
((variable_assignment name: (variable_name) @constant) (#set! first))

(command_name (word) @call)
(comment) @comment
[(string) (raw_string) (ansi_c_string) (heredoc_body)] @string
[(command_substitution) (expansion) (simple_expansion)] @code
