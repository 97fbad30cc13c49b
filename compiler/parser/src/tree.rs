//! A flat copy of tree-sitter's tree. No other module sees a tree-sitter node.

use moot_syntax::limits;
use moot_syntax::symbol::Symbol;
use std::sync::OnceLock;

macro_rules! named {
    ($name:ident { $($variant:ident = $($text:literal)|+,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { Other, $($variant),* }

        impl $name {
            fn named(text: &str) -> Self {
                match text {
                    $($($text)|+ => Self::$variant,)*
                    _ => Self::Other,
                }
            }
        }
    };
}

named!(Kind {
    Extra = "comment" | "preproc_call" | "preproc_def" | "preproc_include",
    MacroInvocation = "macro_invocation",
    Protocol = "protocol_declaration",
    ValueHole = "value_declaration",
    Dynamic = "dynamic_declaration",
    Using = "alias_declaration",
    BaseClause = "base_clause",
    Check = "check_directive",
    Normalize = "normalize_directive",
    FunctionDefinition = "function_definition",
    Declaration = "declaration" | "condition_declaration",
    Typedef = "type_definition",
    Linkage = "linkage_specification",
    DeclarationList = "declaration_list",
    StaticAssert = "static_assert_declaration",
    Storage = "storage_class_specifier" | "owned_specifier",
    Qualifier = "type_qualifier",
    Alignas = "alignas_qualifier",
    Attribute = "attribute_specifier" | "attribute_declaration",
    AttributeArguments = "attribute_arguments",
    Strengthened = "strengthened_type",
    Auto = "auto",
    Primitive = "primitive_type",
    Sized = "sized_type_specifier",
    Typeof = "typeof_specifier",
    Template = "template_type",
    TemplateMethod = "template_method",
    Replacement = "replacement",
    Qualified = "qualified_identifier",
    Struct = "struct_specifier",
    Union = "union_specifier",
    Enum = "enum_specifier",
    FieldDeclaration = "field_declaration",
    Bitfield = "bitfield_declarator",
    Enumerator = "enumerator",
    TypeDescriptor = "type_descriptor",
    OperatorName = "operator_name",
    PointerDeclarator = "pointer_declarator" | "abstract_pointer_declarator",
    ReferenceDeclarator = "reference_declarator" | "abstract_reference_declarator",
    FunctionDeclarator = "function_declarator" | "abstract_function_declarator",
    ArrayDeclarator = "array_declarator" | "abstract_array_declarator",
    AttributedDeclarator = "attributed_declarator",
    InitDeclarator = "init_declarator",
    Parameter = "parameter_declaration",
    Variadic = "variadic_parameter",
    Block = "compound_statement",
    ExpressionStatement = "expression_statement",
    If = "if_statement",
    Switch = "switch_statement",
    Loop = "while_statement" | "do_statement" | "for_statement",
    RangeLoop = "for_range_loop",
    FieldsLoop = "for_fields_loop",
    Initialised = "initialised_condition",
    Subsumption = "subsumption_expression",
    Lambda = "lambda_expression",
    Case = "case_statement",
    Labelled = "labeled_statement",
    Return = "return_statement",
    Break = "break_statement",
    Continue = "continue_statement",
    Goto = "goto_statement",
    Defer = "defer_statement",
    Attributed = "attributed_statement",
    MacroStatement = "macro_statement",
    Asm = "asm_statement",
    Comma = "comma_expression",
    Assignment = "assignment_expression",
    Conditional = "conditional_expression",
    Binary = "binary_expression",
    Unary = "unary_expression" | "pointer_expression" | "update_expression",
    LabelAddress = "label_address",
    Cast = "cast_expression",
    Weakening = "weakening_expression",
    Sizeof = "sizeof_expression",
    Alignof = "alignof_expression",
    Subscript = "subscript_expression",
    Call = "call_expression",
    Arguments = "argument_list",
    FieldAccess = "field_expression",
    CompoundLiteral = "compound_literal_expression",
    Parenthesised = "parenthesized_expression",
    Braces = "initializer_list",
    InitializerPair = "initializer_pair",
    FieldDesignator = "field_designator",
    Number = "number_literal",
    Character = "char_literal",
    String = "string_literal",
    Concatenated = "concatenated_string",
    Bool = "true" | "false",
    Null = "null",
    Identifier = "identifier",
    TypeIdentifier = "type_identifier",
    OtherIdentifier = "field_identifier" | "statement_identifier" | "namespace_identifier",
});

named!(Field {
    Alternative = "alternative",
    Argument = "argument",
    Arguments = "arguments",
    Body = "body",
    Captures = "captures",
    Condition = "condition",
    Consequence = "consequence",
    Constant = "constant",
    Declarator = "declarator",
    Designator = "designator",
    Distinct = "distinct",
    Export = "export",
    Function = "function",
    Head = "head",
    Index = "index",
    Initializer = "initializer",
    Keyword = "kind",
    Label = "label",
    Last = "last",
    Left = "left",
    Member = "field" | "member",
    Message = "message",
    Mutable = "mutable",
    Name = "name",
    Negated = "negated",
    Operator = "operator",
    Owning = "owning",
    Parameters = "parameters",
    Replaces = "replaces",
    Result = "result",
    Right = "right",
    Scope = "scope",
    Scoped = "scoped",
    Size = "size",
    Stronger = "stronger" | "from",
    Type = "type",
    Underlying = "underlying_type",
    Update = "update",
    Value = "value",
    Weaker = "weaker" | "to",
    Width = "width",
});

/// One node. Its descendants follow it in the table.
#[derive(Clone, Copy)]
pub struct Entry {
    pub kind: Kind,
    pub field: Field,
    /// It holds a patch for a syntax error.
    pub has_error: bool,
    pub start: u32,
    pub end: u32,
    /// Set for identifiers, once the names are interned.
    pub symbol: Symbol,
    /// Entries in its subtree, itself included.
    size: u32,
}

/// The top-level items of a text, one after another, without comments and punctuation.
#[derive(Clone, Default)]
pub struct Tree {
    pub entries: Vec<Entry>,
    /// Where the nesting passes the limit. Those items are left out.
    pub too_deep: Vec<u32>,
}

/// A node and its descendants.
#[derive(Clone, Copy)]
pub struct Node<'a>(&'a [Entry]);

/// A run of siblings.
#[derive(Clone)]
pub struct Siblings<'a>(&'a [Entry]);

impl Tree {
    /// `tree` has no error, and `base` is where the parsed text starts in its file.
    pub fn copy(tree: &tree_sitter::Tree, base: u32) -> Self {
        let (kinds, fields) = tables();
        let mut copy = Self::default();
        let mut cursor = tree.walk();
        // The entries whose subtrees are not finished.
        let mut open: Vec<usize> = Vec::new();
        if !cursor.goto_first_child() {
            return copy;
        }
        loop {
            let node = cursor.node();
            let (kind, named) = kinds[usize::from(node.kind_id())];
            let field = cursor.field_id().map_or(Field::Other, |id| fields[usize::from(id.get())]);
            if field != Field::Other || (named && kind != Kind::Extra) {
                let (start, end) = (base + node.start_byte() as u32, base + node.end_byte() as u32);
                let symbol = Symbol(0);
                copy.entries.push(Entry { kind, field, has_error: false, start, end, symbol, size: 1 });
                if !kind.is_leaf() && cursor.goto_first_child() {
                    open.push(copy.entries.len() - 1);
                    if open.len() > limits::NESTING as usize {
                        copy.too_deep.push(copy.entries[open[0]].start);
                        copy.entries.truncate(open[0]);
                        for _ in open.drain(..) {
                            cursor.goto_parent();
                        }
                    } else {
                        continue;
                    }
                }
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = open.pop() else { return copy };
                copy.entries[parent].size = (copy.entries.len() - parent) as u32;
                cursor.goto_parent();
            }
        }
    }

    pub fn items(&self) -> Siblings<'_> {
        Siblings(&self.entries)
    }
}

impl Kind {
    pub fn is_name(self) -> bool {
        matches!(self, Self::Identifier | Self::TypeIdentifier | Self::OtherIdentifier)
    }

    fn is_leaf(self) -> bool {
        self.is_name()
            || matches!(
                self,
                Self::Storage | Self::Qualifier | Self::Primitive | Self::Number | Self::OperatorName
            )
    }
}

impl<'a> Node<'a> {
    pub fn children(self) -> Siblings<'a> {
        Siblings(&self.0[1..])
    }

    /// The node and all below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        self.0.iter().enumerate().map(move |(at, entry)| Node(&self.0[at..at + entry.size as usize]))
    }

    pub fn child(self, field: Field) -> Option<Node<'a>> {
        let mut at = 1;
        while at < self.0.len() {
            let end = at + self.0[at].size as usize;
            if self.0[at].field as u8 == field as u8 {
                return Some(Node(&self.0[at..end]));
            }
            at = end;
        }
        None
    }

    pub fn all(self, field: Field) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(move |it| it.field == field)
    }

    pub fn first(self) -> Option<Node<'a>> {
        self.children().next()
    }
}

impl std::ops::Deref for Node<'_> {
    type Target = Entry;
    #[inline(always)]
    fn deref(&self) -> &Entry {
        &self.0[0]
    }
}

impl<'a> Iterator for Siblings<'a> {
    type Item = Node<'a>;
    fn next(&mut self) -> Option<Node<'a>> {
        let (node, rest) = self.0.split_at(self.0.first()?.size as usize);
        self.0 = rest;
        Some(Node(node))
    }
}

/// Our kind and whether it is named for each of tree-sitter's kinds, and our field for each of its fields.
type Tables = (Vec<(Kind, bool)>, Vec<Field>);

fn tables() -> &'static Tables {
    static TABLES: OnceLock<Tables> = OnceLock::new();
    TABLES.get_or_init(|| {
        let language = tree_sitter::Language::from(tree_sitter_moot::LANGUAGE);
        let kinds = (0..language.node_kind_count() as u16).map(|id| match language.node_kind_for_id(id) {
            Some(name) if language.node_kind_is_named(id) => (Kind::named(name), true),
            _ => (Kind::Other, false),
        });
        let fields = (0..=language.field_count() as u16)
            .map(|id| Field::named(language.field_name_for_id(id).unwrap_or_default()));
        (kinds.collect(), fields.collect())
    })
}
