[
  (compound_statement) (declaration_list) (field_declaration_list) (enumerator_list) (initializer_list)
  (member_list)
  (comment) (preproc_def)
] @fold
