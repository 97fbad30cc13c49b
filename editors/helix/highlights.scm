; Helix's themes have their own names for scopes. Where two patterns take the same text, the later one wins.

(identifier) @variable
((identifier) @constant (#match? @constant "^[A-Z][A-Z0-9_]+$"))
(enumerator name: (identifier) @type.enum.variant)
(field_identifier) @variable.other.member
(statement_identifier) @label
(namespace_identifier) @namespace
(type_identifier) @type
[(primitive_type) (auto)] @type.builtin
((type_identifier) @type.builtin (#eq? @type.builtin "any"))

(parameter_declaration
  declarator: [(identifier) @variable.parameter (_ declarator: (identifier) @variable.parameter)])
(field_declaration
  declarator: [(identifier) @variable.other.member (_ declarator: (identifier) @variable.other.member)])
(type_definition declarator: [(identifier) @type (_ declarator: (identifier) @type)])

(function_declarator declarator: (identifier) @function)
(call_expression function: (identifier) @function)
(call_expression function: (qualified_identifier name: (identifier) @function))
((call_expression function: (identifier) @function.builtin) (#eq? @function.builtin "field_name"))
(macro_invocation name: (identifier) @function.macro)

(number_literal) @constant.numeric
(string_literal) @string
(char_literal) @constant.character
[(true) (false)] @constant.builtin.boolean
(null) @constant.builtin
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

["struct" "union" "enum" "class" "typedef" "using" "protocoltype" "parametertype"] @keyword.storage.type
(value_declaration "parametervalue" @keyword.storage.type)
(dynamic_declaration kind: _ @keyword.storage.type)
["distinct" "extern" "mutable" (storage_class_specifier) (type_qualifier) (owned_specifier)] @keyword.storage.modifier
(_ owning: _ @keyword.storage.modifier)
["if" "else" "switch" "case" "default"] @keyword.control.conditional
(if_statement "constexpr" @keyword.control.conditional)
["while" "do" "for" "fields"] @keyword.control.repeat
["break" "continue" "goto" "defer"] @keyword.control
"return" @keyword.control.return
"operator" @keyword.function
["static_assert" "asm" "alignas"] @keyword
["sizeof" "alignof" "typeof"] @keyword.operator
((template_type (type_identifier) @keyword.operator)
  (#match? @keyword.operator "^(const|dynamic|reinterpret|static)_cast$"))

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
