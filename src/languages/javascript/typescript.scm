; What TypeScript adds to ecma.scm.

(abstract_class_declaration name: (_) @type) @scope
(interface_declaration name: (_) @type) @scope
(type_alias_declaration name: (_) @type) @scope
(enum_declaration name: (_) @type) @scope
(internal_module name: (identifier) @module body: (_) @scope)
(internal_module name: (nested_identifier property: (_) @module) body: (_) @scope)
(module name: (identifier) @module body: (_) @scope)
(module name: (string) body: (_) @scope)
(ambient_declaration (statement_block) @scope)
(enum_body name: (property_identifier) @constant)
(enum_assignment name: (property_identifier) @constant)
(public_field_definition name: [(property_identifier) (private_property_identifier)] @field)
(interface_body (property_signature name: (property_identifier) @field))
(object_type (property_signature name: (property_identifier) @field))
(required_parameter [(accessibility_modifier) "readonly"] pattern: (identifier) @field)
(optional_parameter [(accessibility_modifier) "readonly"] pattern: (identifier) @field)
(function_signature name: (_) @declaration)
(method_signature name: (property_identifier) @declaration)
(abstract_method_signature name: (property_identifier) @declaration)

[(function_signature) (method_signature) (abstract_method_signature) (call_signature)
 (construct_signature) (function_type) (constructor_type)] @block
(required_parameter pattern: (identifier) @local)
(optional_parameter pattern: (identifier) @local)
(function_declaration (type_parameters (type_parameter name: (_) @local)))
(method_definition (type_parameters (type_parameter name: (_) @local)))
(arrow_function (type_parameters (type_parameter name: (_) @local)))

; The grammar takes `await f<T>()` for a call of `await f`.
(call_expression
  function: [(await_expression [(identifier) @call (member_expression property: (_) @call)])
             (non_null_expression [(identifier) @call (member_expression property: (_) @call)])])
