/**
 * @file The grammar of MOOT. Node names follow tree-sitter-c where C has the construct.
 * @license MIT OR Apache-2.0
 *
 * A grammar cannot know which names are types, so `a * b;` and `(a)-b` have two readings. Dynamic
 * precedence picks the likelier one, which is all that an editor needs. The compiler checks each
 * name's role against its scope. Where the guess was wrong, it overwrites the name in a private copy
 * of the text with `_marked_type` or `_marked_value` bytes and parses that declaration again.
 */

// @ts-check

const PREC = {
  COMMA: -3,
  ASSIGNMENT: -2,
  CONDITIONAL: -1,
  CAST: 12,
  UNARY: 13,
  POSTFIX: 14,
};

/** Binary operators, loosest first. */
const BINARY = [
  ['||'], ['&&'], ['|'], ['^'], ['&'], ['==', '!='], ['<', '>', '<=', '>='],
  ['<<', '>>'], ['+', '-'], ['*', '/', '%'],
];
const ASSIGNMENTS = ['=', '*=', '/=', '%=', '+=', '-=', '<<=', '>>=', '&=', '^=', '|='];
const PRIMITIVES = [
  'void', 'bool', '_Bool', 'char', 'short', 'int', 'long', 'float', 'double', 'signed', 'unsigned',
  'wchar_t', 'char16_t', 'char32_t', '__int128', '__signed', '__signed__', '_Complex', '__complex__',
];

/** The rest of a directive: up to a line break that no backslash or comment hides. */
const DIRECTIVE_TAIL = repeat(choice(
  /[^\\\n/"]/, /\\(.|\r?\n)/, /"([^"\\\n]|\\.)*"/, '"', '/', /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
));

/**
 * @param {RuleOrLiteral} rule
 * @returns {SeqRule}
 */
const commaSep1 = (rule) => seq(rule, repeat(seq(',', rule)));

/**
 * @param {RuleOrLiteral} rule
 * @returns {ChoiceRule}
 */
const commaSep = (rule) => optional(commaSep1(rule));

/**
 * @param {string[]} words
 * @returns {RuleOrLiteral}
 */
const oneOf = (words) => (words.length === 1 ? words[0] : choice(...words));

/** Words that are keywords only before a type. Anywhere else they are names. */
const SOFT_KEYWORDS = ['dynamic', 'owned', 'owning', 'parametervalue'];

/**
 * @param {GrammarSymbols<string>} $
 * @returns {ChoiceRule}
 */
const name = ($) => choice($.identifier, ...SOFT_KEYWORDS);

module.exports = grammar({
  name: 'moot',

  word: ($) => $.identifier,

  extras: ($) => [
    /[\s\uFEFF]|\\\r?\n/, $.comment, $.preproc_include, $.preproc_def, $.preproc_call, $._extension,
  ],

  supertypes: ($) => [$._expression, $._statement, $._declarator, $._abstract_declarator],

  inline: ($) => [
    $._type_identifier, $._value_identifier, $._field_identifier, $._statement_identifier,
    $._top_level_item, $._block_item, $._full_expression, $._initializer, $._specifiers,
    $._modifier, $._leading_modifier, $._qualifier, $._keyword_type,
  ],

  conflicts: ($) => [
    [$.dynamic_declaration, $._type_specifier],
    [$.dynamic_declaration, $.storage_class_specifier],
    [$._expression, $.capture],
    [$._type_specifier, $._constant_operand],
    [$._type_specifier, $._constant_call],
    [$.value_declaration, $._type_specifier],
    [$._type_specifier, $._declarator],
    [$.compound_statement, $.initializer_list],
    [$.cast_expression, $.sizeof_expression],
    [$._declaration_rest, $._typedef_rest, $.attributed_statement],
    [$.defer_statement, $._expression],
    [$._expression, $._type_as_argument],
    [$._type_specifier, $.call_expression],
    [$._type_specifier, $._expression],
    [$.template_type, $._template_function],
    [$.template_type, $._template_function, $._expression],
    [$.template_method, $._expression],
    [$.sized_type_specifier],
    [$._declarator, $.init_declarator],
    [$._type_specifier, $.sized_type_specifier],
    [$.macro_invocation, $._type_specifier],
    [$.owned_specifier, $._type_specifier],
    [$.owned_specifier, $._type_specifier, $._declarator],
  ],

  rules: {
    translation_unit: ($) => repeat($._top_level_item),

    _top_level_item: ($) => choice(
      $.function_definition, $.declaration, $.type_definition, $.linkage_specification,
      $.alias_declaration, $.protocol_declaration, $.value_declaration, $.check_directive, $.normalize_directive,
      $.dynamic_declaration, $.static_assert_declaration, $.macro_invocation, ';',
    ),

    // The preprocessor. A directive may stand between any two tokens.

    preproc_include: () => token(prec(1, seq(/#[ \t]*include/, DIRECTIVE_TAIL))),
    preproc_def: () => token(prec(1, seq(/#[ \t]*define/, DIRECTIVE_TAIL))),
    preproc_call: () => token(choice(seq(/#|%:/, DIRECTIVE_TAIL), /_Pragma\("([^"\\\n]|\\.)*"\)/)),

    // GNU's mark for what is not standard. It means nothing.
    _extension: () => token(prec(1, '__extension__')),

    macro_invocation: ($) => prec.dynamic(1, seq(field('name', $.identifier), $.argument_list)),

    // What MOOT adds at the top level.

    protocol_declaration: ($) => seq(
      field('kind', choice('protocoltype', 'parametertype')),
      field('name', $._type_identifier),
      optional($.base_clause),
      ';',
    ),

    value_declaration: ($) => seq(
      'parametervalue', field('type', choice($.primitive_type, $.sized_type_specifier, $._type_identifier)),
      field('name', $._value_identifier), ';',
    ),

    dynamic_declaration: ($) => prec.dynamic(2, seq(
      optional(field('export', alias('export', $.storage_class_specifier))),
      field('kind', 'dynamic'), field('name', $._type_identifier),
      choice(seq(':', field('type', $._type_specifier)), field('body', $.member_list)), ';',
    )),

    member_list: ($) => seq('{', commaSep1($.type_descriptor), optional(','), '}'),

    base_clause: ($) => seq(':', commaSep1($._type_specifier)),

    check_directive: ($) => seq(
      '<', 'check', field('stronger', $.type_descriptor), optional(field('negated', 'not')),
      'subsumed', 'by', field('weaker', $.type_descriptor), '>',
    ),

    normalize_directive: ($) => seq(
      '<', 'normalize', field('from', $.type_descriptor), 'to', field('to', $.type_descriptor), '>',
    ),

    // Declarations.

    function_definition: ($) => seq(
      optional($._distinct), $._specifiers,
      field('declarator', $._declarator),
      field('body', $.compound_statement),
    ),

    declaration: ($) => seq(optional($._distinct), $._declaration_rest),

    _local_declaration: ($) => prec.dynamic(4, $._declaration_rest),

    _declaration_rest: ($) => choice(
      seq($._specifiers, commaSep1(field('declarator', choice($._declarator, $.init_declarator))), ';'),
      seq(repeat($._leading_modifier), field('type', $._tagged_type), repeat($._modifier), ';'),
    ),

    type_definition: ($) => seq(optional($._distinct), $._typedef_rest),

    _local_typedef: ($) => $._typedef_rest,

    _typedef_rest: ($) => seq(
      choice(
        seq(repeat($._leading_modifier), 'typedef', $._specifiers),
        seq($._specifiers, 'typedef', repeat($._modifier)),
      ),
      commaSep1(field('declarator', $._declarator)), ';',
    ),

    alias_declaration: ($) => seq(
      optional(field('export', alias('export', $.storage_class_specifier))),
      'using', field('name', $._type_identifier), '=', field('value', $.type_descriptor), ';',
    ),

    _distinct: ($) => seq(
      optional(choice(alias('export', $.storage_class_specifier), field('owning', 'owning'))),
      field('distinct', 'distinct'),
    ),

    linkage_specification: ($) => prec(1, seq(
      'extern', field('value', $.string_literal),
      field('body', choice($.function_definition, $.declaration, $.declaration_list)),
    )),

    declaration_list: ($) => seq('{', repeat($._top_level_item), '}'),

    static_assert_declaration: ($) => seq(
      choice('static_assert', '_Static_assert'), '(', field('condition', $._question),
      optional(seq(',', field('message', choice($.string_literal, $.concatenated_string)))), ')', ';',
    ),

    _specifiers: ($) => seq(
      repeat($._leading_modifier),
      field('type', choice($._type_specifier, $._tagged_type, $.strengthened_type)),
      repeat($._modifier),
    ),

    _leading_modifier: ($) => choice($._modifier, $.owned_specifier),

    owned_specifier: () => prec.dynamic(1, 'owned'),

    _modifier: ($) => choice(
      $.storage_class_specifier, $.type_qualifier, $.attribute_specifier,
      $.attribute_declaration, $.alignas_qualifier,
    ),

    storage_class_specifier: () => choice(
      'extern', 'static', 'export', 'register', 'inline', '__inline', '__inline__', 'constexpr',
      'thread_local', '_Thread_local', '__thread', '_Noreturn',
    ),

    type_qualifier: () => choice(
      'const', '__const', '__const__', 'volatile', '__volatile', '__volatile__',
      'restrict', '__restrict', '__restrict__',
    ),

    _qualifier: ($) => choice($.type_qualifier, $.attribute_specifier),

    alignas_qualifier: ($) => seq(
      choice('alignas', '_Alignas'), '(', choice($._expression, prec.dynamic(-2, $.type_descriptor)), ')',
    ),

    attribute_specifier: ($) => seq('__attribute__', $.attribute_arguments),

    attribute_declaration: ($) => seq('[[', repeat($._attribute_token), ']', ']'),

    attribute_arguments: ($) => seq('(', repeat($._attribute_token), ')'),

    _attribute_token: ($) => choice(
      $.identifier, $.number_literal, $.string_literal, $.attribute_arguments,
      ',', '::', '=', '+', '-', '*', '/', '<<',
    ),

    // Types.

    _type_specifier: ($) => choice(
      $.primitive_type, $.sized_type_specifier, $.typeof_specifier, $.auto,
      $._type_identifier, $.template_type, $.qualified_identifier,
    ),

    _tagged_type: ($) => choice($.struct_specifier, $.union_specifier, $.enum_specifier),

    strengthened_type: ($) => seq(choice($._type_specifier, $._tagged_type), '+'),

    auto: () => 'auto',

    primitive_type: () => choice(...PRIMITIVES),

    sized_type_specifier: ($) => seq($.primitive_type, repeat1(seq(repeat($._modifier), $.primitive_type))),

    typeof_specifier: ($) => seq(
      choice('typeof', '__typeof__', '__typeof'),
      '(', choice($._full_expression, prec.dynamic(-2, $.type_descriptor)), ')',
    ),

    template_type: ($) => prec.dynamic(-1, seq(
      field('name', choice($._type_identifier, $.qualified_identifier)),
      field('arguments', $.template_argument_list),
    )),

    template_argument_list: ($) => seq('<', commaSep(choice($.replacement, $.value_replacement)), '>'),

    replacement: ($) => seq(
      field('type', $.type_descriptor), optional(field('replaces', $._type_identifier)),
    ),

    // A lone name is read as a type. Any operator but those of arithmetic needs parentheses.
    value_replacement: ($) => seq(field('value', $._constant), optional(field('replaces', $._type_identifier))),

    _constant: ($) => choice(
      $.number_literal, $.char_literal, $.true, $.false, $.parenthesized_expression,
      alias($._marked_value, $.identifier),
      alias($._constant_size, $.sizeof_expression), alias($._constant_call, $.call_expression),
      alias($._constant_unary, $.unary_expression), alias($._constant_binary, $.binary_expression),
    ),

    _constant_operand: ($) => choice($._constant, $.identifier),

    _constant_size: ($) => seq('sizeof', choice(
      field('value', $.parenthesized_expression), prec.dynamic(-1, seq('(', field('type', $.type_descriptor), ')')),
    )),

    _constant_call: ($) => seq(
      field('function', choice($.identifier, alias($._marked_value, $.identifier))),
      field('arguments', $.argument_list),
    ),

    _constant_unary: ($) => prec(PREC.UNARY, seq(field('operator', '-'), field('argument', $._constant_operand))),

    _constant_binary: ($) => choice(...[['+', '-'], ['*', '/', '%']].map((operators, level) => prec.left(level + 1, seq(
      field('left', $._constant_operand), field('operator', choice(...operators)), field('right', $._constant_operand),
    )))),

    qualified_identifier: ($) => prec(1, seq(
      optional(field('scope', choice(
        alias(name($), $.namespace_identifier), $.template_type, $.qualified_identifier,
      ))),
      '::', field('name', $.identifier),
    )),

    struct_specifier: ($) => seq(optional(field('owning', 'owning')), 'struct', $._record_rest),

    union_specifier: ($) => seq('union', $._record_rest),

    _record_rest: ($) => prec.right(seq(
      repeat(choice($.attribute_specifier, $.attribute_declaration, $.alignas_qualifier)),
      choice(
        field('name', choice($._type_identifier, $.template_type)),
        seq(
          optional(seq(field('name', $._type_identifier), optional($.base_clause))),
          field('body', $.field_declaration_list),
          repeat($.attribute_specifier),
        ),
      ),
    )),

    field_declaration_list: ($) => seq(
      '{', repeat(choice($.field_declaration, $.static_assert_declaration, $.macro_invocation, ';')), '}',
    ),

    field_declaration: ($) => seq(
      $._specifiers,
      commaSep(field('declarator', choice($._declarator, $.bitfield_declarator, $.init_declarator))),
      ';',
    ),

    bitfield_declarator: ($) => seq(
      optional(field('declarator', $._declarator)), ':', field('width', $._expression),
    ),

    enum_specifier: ($) => prec.right(seq(
      'enum', optional(field('scoped', choice('class', 'struct'))), repeat($.attribute_specifier),
      choice(
        field('name', $._type_identifier),
        seq(
          optional(field('name', $._type_identifier)),
          optional(seq(':', field('underlying_type', $._type_specifier))),
          field('body', $.enumerator_list),
          repeat($.attribute_specifier),
        ),
      ),
    )),

    enumerator_list: ($) => seq('{', commaSep(choice($.enumerator, $.macro_invocation)), optional(','), '}'),

    enumerator: ($) => seq(
      field('name', $._value_identifier), optional(choice($.attribute_specifier, $.attribute_declaration)),
      optional(seq('=', field('value', $._expression))),
    ),

    type_descriptor: ($) => prec.right(seq(
      repeat($._qualifier),
      field('type', choice($._type_specifier, $._tagged_type, $.strengthened_type)),
      repeat($._qualifier),
      optional(field('declarator', $._abstract_declarator)),
    )),

    // Declarators.

    _declarator: ($) => choice(
      $._value_identifier, $.operator_name, $.pointer_declarator, $.reference_declarator,
      $.function_declarator, $.array_declarator, $.parenthesized_declarator, $.attributed_declarator,
    ),

    operator_name: () => seq('operator', choice(
      ...BINARY.flat(), ...ASSIGNMENTS, '!', '~', '++', '--', '->', seq('[', ']'), seq('(', ')'),
    )),

    pointer_declarator: ($) => prec.right(seq('*', repeat($._qualifier), field('declarator', $._declarator))),

    reference_declarator: ($) => prec.right(seq('&', repeat($._qualifier), field('declarator', $._declarator))),

    function_declarator: ($) => prec.dynamic(1, prec(1, seq(
      field('declarator', $._declarator), field('parameters', $.parameter_list),
    ))),

    array_declarator: ($) => prec(1, seq(field('declarator', $._declarator), $._array_suffix)),

    _array_suffix: ($) => seq(
      '[', repeat(choice($.type_qualifier, 'static')), optional(field('size', $._expression)), ']',
    ),

    parenthesized_declarator: ($) => prec.dynamic(-7, seq(
      '(', optional($._leading_attribute), field('declarator', $._declarator), ')',
    )),

    _leading_attribute: ($) => prec(1, $.attribute_specifier),

    attributed_declarator: ($) => prec(1, seq(
      field('declarator', $._declarator), choice($.attribute_specifier, $.attribute_declaration),
    )),

    init_declarator: ($) => choice(
      seq(field('declarator', $._declarator), '=', field('value', $._initializer)),
      seq(field('declarator', $._value_identifier), field('value', choice($.argument_list, $.initializer_list))),
    ),

    _abstract_declarator: ($) => choice(
      $.abstract_pointer_declarator, $.abstract_reference_declarator, $.abstract_function_declarator,
      $.abstract_array_declarator, $.abstract_parenthesized_declarator,
    ),

    abstract_pointer_declarator: ($) => prec.right(seq(
      '*', repeat($._qualifier), optional(field('declarator', $._abstract_declarator)),
    )),

    abstract_reference_declarator: ($) => prec.right(seq('&', optional(field('declarator', $._abstract_declarator)))),

    abstract_function_declarator: ($) => prec.dynamic(-2, prec(1, seq(
      optional(field('declarator', $._abstract_declarator)), field('parameters', $.parameter_list),
    ))),

    abstract_array_declarator: ($) => prec(1, seq(
      optional(field('declarator', $._abstract_declarator)), $._array_suffix,
    )),

    abstract_parenthesized_declarator: ($) => prec(1, seq(
      '(', optional($._leading_attribute), field('declarator', $._abstract_declarator), ')',
    )),

    parameter_list: ($) => seq('(', commaSep(choice($.parameter_declaration, $.variadic_parameter)), ')'),

    variadic_parameter: () => '...',

    parameter_declaration: ($) => seq(
      $._specifiers, optional(field('declarator', choice($._declarator, $._abstract_declarator))),
      optional(seq('=', field('value', $._initializer))),
    ),

    // Statements.

    _block_item: ($) => choice(
      $._statement, alias($._local_declaration, $.declaration),
      alias($._local_typedef, $.type_definition), $.alias_declaration, $.static_assert_declaration,
    ),

    _statement: ($) => choice(
      $.compound_statement, $.expression_statement, $.if_statement, $.switch_statement,
      $.while_statement, $.do_statement, $.for_statement, $.for_range_loop, $.for_fields_loop, $.case_statement,
      $.labeled_statement, $.return_statement, $.break_statement, $.continue_statement,
      $.goto_statement, $.defer_statement, $.attributed_statement, $.macro_statement, $.asm_statement,
    ),

    compound_statement: ($) => seq('{', repeat($._block_item), '}'),

    expression_statement: ($) => seq(optional($._full_expression), ';'),

    if_statement: ($) => prec.right(seq(
      'if',
      choice(
        seq('(', field('condition', $._head), ')'),
        seq(field('constant', 'constexpr'), '(', field('condition', $._question), ')'),
      ),
      field('consequence', $._statement),
      optional(seq('else', field('alternative', $._statement))),
    )),

    _head: ($) => choice($._test, $.initialised_condition),

    _test: ($) => choice($._full_expression, $.condition_declaration),

    initialised_condition: ($) => seq(
      field('initializer', choice(alias($._local_declaration, $.declaration), $.expression_statement)),
      field('condition', $._test),
    ),

    condition_declaration: ($) => prec.dynamic(4, seq(
      $._specifiers, field('declarator', alias($._assigned_declarator, $.init_declarator)),
    )),

    _assigned_declarator: ($) => seq(field('declarator', $._declarator), '=', field('value', $._initializer)),

    // A constant that may ask the hierarchy.
    _question: ($) => choice($._expression, $._about_types),

    _about_types: ($) => choice(
      $.subsumption_expression, alias($._bracketed_question, $.parenthesized_expression),
      alias($._negated_question, $.unary_expression), alias($._joined_question, $.binary_expression),
    ),

    subsumption_expression: ($) => seq(
      field('stronger', $.type_descriptor), optional(field('negated', 'not')),
      'subsumed', 'by', field('weaker', $.type_descriptor),
    ),

    _bracketed_question: ($) => seq('(', $._about_types, ')'),

    _negated_question: ($) => seq(
      field('operator', '!'), field('argument', alias($._bracketed_question, $.parenthesized_expression)),
    ),

    _joined_question: ($) => choice(...['||', '&&'].map((operator, level) => prec.left(level + 1, choice(
      seq(field('left', $._about_types), field('operator', operator), field('right', $._about_types)),
      seq(field('left', $._about_types), field('operator', operator), field('right', $._expression)),
      seq(field('left', $._expression), field('operator', operator), field('right', $._about_types)),
    )))),

    switch_statement: ($) => seq(
      'switch', '(', field('condition', $._head), ')', field('body', $._statement),
    ),

    while_statement: ($) => seq(
      'while', '(', field('condition', $._test), ')', field('body', $._statement),
    ),

    do_statement: ($) => seq(
      'do', field('body', $._statement), 'while', '(', field('condition', $._full_expression), ')', ';',
    ),

    for_statement: ($) => seq(
      'for', '(',
      field('initializer', choice(alias($._local_declaration, $.declaration), $.expression_statement)),
      optional(field('condition', $._test)), ';',
      optional(field('update', $._full_expression)), ')',
      field('body', $._statement),
    ),

    for_range_loop: ($) => seq(
      'for', '(', $._specifiers, field('declarator', $._declarator), ':', field('right', $._expression), ')',
      field('body', $._statement),
    ),

    for_fields_loop: ($) => seq('for', 'fields', '(', commaSep1($.field_binding), ')', field('body', $._statement)),

    field_binding: ($) => seq($._specifiers, field('declarator', $._declarator), ':', field('right', $._expression)),

    case_statement: ($) => prec.right(seq(
      choice(seq('case', field('value', $._expression), optional(seq('...', field('last', $._expression)))), 'default'),
      ':', optional(field('body', $._block_item)),
    )),

    labeled_statement: ($) => prec.right(seq(
      field('label', choice($._statement_identifier, alias('defer', $.statement_identifier))),
      ':', optional(field('body', $._block_item)),
    )),

    return_statement: ($) => seq('return', optional(choice($._full_expression, $.initializer_list)), ';'),

    break_statement: () => seq('break', ';'),

    continue_statement: () => seq('continue', ';'),

    goto_statement: ($) => seq(
      'goto', choice(field('label', $._statement_identifier), seq('*', field('value', $._expression))), ';',
    ),

    defer_statement: ($) => prec.dynamic(2, seq('defer', field('body', $._statement))),

    attributed_statement: ($) => seq(
      choice($.attribute_declaration, $.attribute_specifier), field('body', $._statement),
    ),

    // A macro that stands for the head of a loop or a condition.
    macro_statement: ($) => prec.dynamic(-5, choice(
      prec(-20, seq(field('head', $.call_expression), field('body', $._statement))),
      seq(field('head', $.identifier), field('body', $.compound_statement)),
    )),

    asm_statement: ($) => seq(
      choice('asm', '__asm__', '__asm'), repeat(choice('volatile', '__volatile__', 'inline')),
      '(', repeat(choice($.string_literal, ':', '::', ',', seq('[', $._field_identifier, ']'), $.parenthesized_expression)),
      ')', ';',
    ),

    // Expressions.

    _full_expression: ($) => choice($._expression, $.comma_expression),

    _initializer: ($) => choice($._expression, $.initializer_list),

    _expression: ($) => choice(
      $._value_identifier, alias('defer', $.identifier), $.qualified_identifier,
      $.number_literal, $.char_literal, $.string_literal, $.concatenated_string,
      $.true, $.false, $.null,
      $.parenthesized_expression, $.call_expression, $.subscript_expression, $.field_expression,
      $.update_expression, $.unary_expression, $.pointer_expression, $.cast_expression,
      $.weakening_expression, $.sizeof_expression, $.alignof_expression, $.binary_expression,
      $.conditional_expression, $.assignment_expression, $.compound_literal_expression,
      $.label_address, $.lambda_expression,
    ),

    lambda_expression: ($) => seq(
      field('captures', $.capture_list), optional(field('parameters', $.parameter_list)),
      optional(field('mutable', 'mutable')), optional(seq('->', field('result', $.type_descriptor))),
      field('body', $.compound_statement),
    ),

    capture_list: ($) => seq('[', commaSep($.capture), ']'),

    capture: ($) => choice(
      field('operator', choice('&', '=')),
      seq(
        optional(field('operator', '&')), field('name', $._value_identifier),
        optional(seq('=', field('value', $._initializer))),
      ),
    ),

    comma_expression: ($) => prec.left(PREC.COMMA, seq(
      field('left', $._full_expression), ',', field('right', $._expression),
    )),

    assignment_expression: ($) => prec.right(PREC.ASSIGNMENT, seq(
      field('left', $._expression), field('operator', choice(...ASSIGNMENTS)), field('right', $._initializer),
    )),

    conditional_expression: ($) => prec.right(PREC.ASSIGNMENT, seq(
      field('condition', $._condition), optional(field('consequence', $._full_expression)), ':',
      field('alternative', $._expression),
    )),

    _condition: ($) => prec(PREC.CONDITIONAL, seq($._expression, '?')),

    binary_expression: ($) => choice(...BINARY.map((operators, level) => prec.left(level + 1, seq(
      field('left', $._expression), field('operator', oneOf(operators)), field('right', $._expression),
    )))),

    unary_expression: ($) => prec(PREC.UNARY, seq(
      field('operator', choice('!', '~', '-', '+')), field('argument', $._expression),
    )),

    pointer_expression: ($) => prec(PREC.UNARY, seq(
      field('operator', choice('*', '&')), field('argument', $._expression),
    )),

    label_address: ($) => seq('&&', field('label', $._statement_identifier)),

    update_expression: ($) => choice(
      prec(PREC.UNARY, seq(field('operator', choice('++', '--')), field('argument', $._expression))),
      prec(PREC.POSTFIX, seq(field('argument', $._expression), field('operator', choice('++', '--')))),
    ),

    cast_expression: ($) => prec.dynamic(-2, prec(PREC.CAST, seq(
      '(', field('type', $.type_descriptor), ')', field('value', $._expression),
    ))),

    weakening_expression: ($) => prec(PREC.CAST, seq(
      '[', '^', field('type', $.type_descriptor), ']', field('value', $._expression),
    )),

    sizeof_expression: ($) => choice(
      prec(PREC.UNARY, seq('sizeof', field('value', $._expression))),
      prec.dynamic(-1, prec(PREC.CAST, seq('sizeof', '(', field('type', $.type_descriptor), ')'))),
    ),

    alignof_expression: ($) => seq(
      choice('alignof', '_Alignof', '__alignof__'),
      '(', choice(field('value', $._expression), prec.dynamic(-1, field('type', $.type_descriptor))), ')',
    ),

    subscript_expression: ($) => prec(PREC.POSTFIX, seq(
      field('argument', $._expression), '[', field('index', $._full_expression), ']',
    )),

    call_expression: ($) => choice(
      prec(PREC.POSTFIX, seq(field('function', $._expression), field('arguments', $.argument_list))),
      seq(field('function', $.operator_name), field('arguments', $.argument_list)),
      seq(field('function', alias($._template_function, $.template_type)), field('arguments', $.argument_list)),
      seq(field('function', $.template_method), field('arguments', $.argument_list)),
      prec.dynamic(-10, seq(
        field('function', choice(
          $.template_type, $.primitive_type, $.typeof_specifier, alias($._marked_type, $.type_identifier),
        )),
        field('arguments', $.argument_list),
      )),
    ),

    // `run<int>(x);` is a call, not a declaration of `x`, unless the name is marked as a type.
    _template_function: ($) => prec.dynamic(-1, seq(
      field('name', choice(alias(name($), $.type_identifier), $.qualified_identifier)),
      field('arguments', $.template_argument_list),
    )),

    // `m.get<0>(1)` is two comparisons, unless the name is marked as a type.
    template_method: ($) => prec.dynamic(-12, seq(
      field('member', choice($.field_expression, alias($._marked_member, $.field_expression))),
      field('arguments', $.template_argument_list),
    )),

    _marked_member: ($) => prec(PREC.POSTFIX, seq(
      field('argument', $._expression), field('operator', choice('.', '->')),
      field('field', alias($._marked_type, $.field_identifier)),
    )),

    argument_list: ($) => seq(
      '(', commaSep(choice($._initializer, alias($._type_as_argument, $.type_descriptor))), ')',
    ),

    // A type handed to a macro such as `va_arg`. A lone name parses as an expression.
    _type_as_argument: ($) => prec.dynamic(-2, choice(
      seq(repeat1($.type_qualifier), field('type', choice($._type_specifier, $._tagged_type)), optional($._stars)),
      seq(field('type', $._keyword_type), optional($._stars)),
      seq(field('type', alias(name($), $.type_identifier)), $._stars),
    )),

    _keyword_type: ($) => choice(
      $.primitive_type, $.sized_type_specifier, $.typeof_specifier, $._tagged_type, $.template_type,
      alias($._marked_type, $.type_identifier),
    ),

    _stars: ($) => field('declarator', $.abstract_pointer_declarator),

    field_expression: ($) => prec(PREC.POSTFIX, seq(
      field('argument', $._expression), field('operator', choice('.', '->')), field('field', $._field_identifier),
    )),

    compound_literal_expression: ($) => choice(
      seq('(', field('type', $.type_descriptor), ')', field('value', $.initializer_list)),
      prec.dynamic(-1, seq(
        field('type', choice($._type_identifier, $.template_type, $.qualified_identifier)),
        field('value', $.initializer_list),
      )),
    ),

    parenthesized_expression: ($) => seq('(', choice($._full_expression, $.compound_statement), ')'),

    initializer_list: ($) => seq('{', commaSep(choice($._initializer, $.initializer_pair)), optional(','), '}'),

    initializer_pair: ($) => seq(
      repeat1(field('designator', choice($.field_designator, $.subscript_designator))),
      '=', field('value', $._initializer),
    ),

    field_designator: ($) => seq('.', $._field_identifier),

    subscript_designator: ($) => seq('[', $._expression, ']'),

    // Tokens. A number is anything that the preprocessor takes for one; the compiler judges it.

    number_literal: () => /\.?[0-9]([0-9a-zA-Z_.]|'[0-9a-zA-Z]|[eEpP][+-])*/,

    char_literal: () => /(L|u8?|U)?'([^'\\\n]|\\(.|\r?\n))*'/,

    string_literal: () => /(L|u8?|U)?"([^"\\\n]|\\(.|\r?\n))*"/,

    // Names stand for macros such as `PRIu64`.
    concatenated_string: ($) => prec.right(seq(
      choice(seq($.string_literal, choice($.string_literal, $.identifier)), seq($.identifier, $.string_literal)),
      repeat(choice($.string_literal, $.identifier)),
    )),

    true: () => 'true',
    false: () => 'false',
    null: () => 'nullptr',

    identifier: () => /[\p{XID_Start}_$][\p{XID_Continue}$]*/u,

    _marked_type: () => /\x01+/,
    _marked_value: () => /\x02+/,

    _type_identifier: ($) => alias(choice(name($), $._marked_type), $.type_identifier),
    _value_identifier: ($) => choice($.identifier, alias(choice($._marked_value, ...SOFT_KEYWORDS), $.identifier)),
    _field_identifier: ($) => alias($.identifier, $.field_identifier),
    _statement_identifier: ($) => alias(name($), $.statement_identifier),

    comment: () => token(choice(/\/\/(\\(.|\r?\n)|[^\\\n])*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
