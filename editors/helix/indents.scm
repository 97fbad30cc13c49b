[
  (compound_statement) (declaration_list) (field_declaration_list) (enumerator_list) (initializer_list)
  (parameter_list) (argument_list) (capture_list) (member_list)
] @indent

["}" ")"] @outdent
(capture_list "]" @outdent)
