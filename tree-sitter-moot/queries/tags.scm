(function_declarator declarator: [(identifier) (operator_name)] @name) @definition.function
(struct_specifier name: (type_identifier) @name body: (_)) @definition.class
(union_specifier name: (type_identifier) @name body: (_)) @definition.class
(enum_specifier name: (type_identifier) @name body: (_)) @definition.type
(type_definition declarator: (identifier) @name) @definition.type
(dynamic_declaration name: (type_identifier) @name) @definition.class
(alias_declaration name: (type_identifier) @name) @definition.type
(value_declaration name: (identifier) @name) @definition.constant
(init_declarator declarator: (identifier) @name value: (lambda_expression)) @definition.function
(protocol_declaration name: (type_identifier) @name) @definition.interface

(call_expression function: (identifier) @name) @reference.call
(base_clause (type_identifier) @name) @reference.class
(template_type name: (type_identifier) @name) @reference.class
