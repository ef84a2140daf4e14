; JSX, in which an element calls its component.

(jsx_opening_element name: (identifier) @call)
(jsx_self_closing_element name: (identifier) @call)
(jsx_text) @string
