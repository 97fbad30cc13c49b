; Where two patterns take the same text, the later one wins.

(identifier) @variable
((identifier) @constant (#match? @constant "^[A-Z][A-Z0-9_]+$"))
(enumerator name: (identifier) @constant)
(field_identifier) @property
(statement_identifier) @label
(namespace_identifier) @module
(type_identifier) @type
[(primitive_type) (auto)] @type.builtin
((type_identifier) @type.builtin (#eq? @type.builtin "any"))

(parameter_declaration
  declarator: [(identifier) @variable.parameter (_ declarator: (identifier) @variable.parameter)])
(field_declaration declarator: [(identifier) @property (_ declarator: (identifier) @property)])
(type_definition declarator: [(identifier) @type (_ declarator: (identifier) @type)])

(function_declarator declarator: (identifier) @function)
(call_expression function: (identifier) @function)
(call_expression function: (qualified_identifier name: (identifier) @function))
((call_expression function: (identifier) @function.builtin) (#eq? @function.builtin "field_name"))
(macro_invocation name: (identifier) @function.macro)

(number_literal) @number
[(string_literal) (char_literal)] @string
[(true) (false) (null)] @constant.builtin
(comment) @comment
[(preproc_include) (preproc_def) (preproc_call)] @keyword.directive
(attribute_arguments (identifier) @attribute)
(attribute_declaration (identifier) @attribute)
"__attribute__" @attribute

[
  "=" "+=" "-=" "*=" "/=" "%=" "&=" "|=" "^=" "<<=" ">>=" "+" "-" "*" "/" "%" "++" "--" "&" "|" "^" "~"
  "<<" ">>" "==" "!=" "<" ">" "<=" ">=" "&&" "||" "!" "?" "->"
] @operator
["(" ")" "[" "]" "[[" "{" "}"] @punctuation.bracket
[";" "," "." ":" "::"] @punctuation.delimiter

[
  "struct" "union" "enum" "typedef" "protocoltype" "parametertype" "distinct" "operator" "extern"
  "if" "else" "switch" "case" "default" "while" "do" "for" "break" "continue" "goto" "return" "defer"
  "sizeof" "alignof" "alignas" "typeof" "static_assert" "asm" "using" "class" "mutable" "fields"
] @keyword
[(storage_class_specifier) (type_qualifier) (owned_specifier)] @keyword
(_ owning: _ @keyword)
(if_statement "constexpr" @keyword)
(value_declaration "parametervalue" @keyword)
((template_type (type_identifier) @keyword) (#match? @keyword "^(const|dynamic|reinterpret|static)_cast$"))
(dynamic_declaration kind: _ @keyword)

; What MOOT adds to C.

(strengthened_type "+" @keyword.operator)
(weakening_expression ["[" "^" "]"] @keyword.operator)
(template_argument_list ["<" ">"] @punctuation.special)
(replacement replaces: (type_identifier) @type.parameter)
(value_replacement replaces: (type_identifier) @type.parameter)
(value_declaration name: (identifier) @type.parameter)
(protocol_declaration kind: "parametertype" name: (type_identifier) @type.parameter)
(capture_list ["[" "]"] @punctuation.special)
(subsumption_expression ["not" "subsumed" "by"] @keyword.operator)
(check_directive ["<" "check" "not" "subsumed" "by" ">"] @keyword.directive)
(normalize_directive ["<" "normalize" "to" ">"] @keyword.directive)
