; Each pattern has nvim-treesitter's capture and Helix's.

[
  (compound_statement) (declaration_list) (field_declaration_list) (enumerator_list) (initializer_list)
  (parameter_list) (argument_list) (capture_list) (member_list)
] @indent.begin @indent

["}" ")"] @indent.branch @indent.end @outdent
(capture_list "]" @indent.branch @indent.end @outdent)
