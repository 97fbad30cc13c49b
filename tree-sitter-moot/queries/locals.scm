[(function_definition) (compound_statement) (for_statement) (for_range_loop)] @local.scope
(declaration declarator: (function_declarator) @local.scope)

(parameter_declaration
  declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)])
(for_range_loop declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)])
(declaration
  declarator: [
    (identifier) @local.definition
    (_ declarator: [(identifier) @local.definition (_ declarator: (identifier) @local.definition)])
  ])

(identifier) @local.reference
