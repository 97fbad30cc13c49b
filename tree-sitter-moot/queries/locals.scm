[
  (function_definition) (lambda_expression) (compound_statement) (if_statement) (switch_statement)
  (while_statement) (for_statement) (for_range_loop) (for_fields_loop)
] @local.scope
(declaration declarator: (function_declarator) @local.scope)

(parameter_declaration
  declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)])
(for_range_loop declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)])
(field_binding declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)])
(capture name: (identifier) @local.definition value: (_))
(condition_declaration
  declarator: (_ declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)]))
(declaration
  declarator: [
    (identifier) @local.definition
    (_ declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)])
  ])

(identifier) @local.reference
