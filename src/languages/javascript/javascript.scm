; What JavaScript adds to ecma.scm.

(field_definition property: [(property_identifier) (private_property_identifier)] @field)
(formal_parameters (identifier) @local)
