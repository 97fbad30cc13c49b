//! What each name means where it stands.

use super::Lowerer;
use crate::mend::not_moot;
use crate::parse::Piece;
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{FileId, Origin};
use moot_syntax::symbol::{Symbol, Symbols};

/// C's and C++'s keywords. The grammar takes one for a name wherever no keyword fits.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t char32_t class \
    compl const constexpr continue decltype default delete do double else enum explicit export extern false float for friend \
    goto if inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register return short signed sizeof static static_assert struct switch template this thread_local throw true try \
    typedef typeid typename union unsigned using virtual void volatile wchar_t while xor xor_eq \
    _Atomic _Complex _Generic __complex__ __null";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Type,
    Value,
}

/// The typedefs that change what a declaration declares.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Alias {
    #[default]
    Other,
    /// `F f;` is a prototype.
    Function,
    /// `f(V)` has no parameters.
    Void,
}

/// What a name inside a function stands for.
#[derive(Clone, Copy)]
pub enum Binding {
    Local(LocalId),
    Enumerator(EnumeratorId),
    Record(RecordDeclId),
    Enum(EnumId),
    /// A local prototype or `extern` makes the name a global one again.
    Global,
}

/// A binding, with the depth of its block.
type Bound = Option<(Binding, usize)>;

#[derive(Clone, Copy, Default)]
struct Meaning {
    global: Option<Role>,
    /// The role that the C library or the container library gives it. In those, it comes first.
    known: Option<Role>,
    /// The role that a header gives it. In a header it comes first, and elsewhere last.
    in_header: Option<Role>,
    /// The role of one of the library's own holes, which no other file sees.
    in_library: Option<Role>,
    /// Some file declares a `parametertype` or a `parametervalue` of this name.
    may_be_hole: bool,
    is_global_tag: bool,
    is_global_enum: bool,
    /// What a top-level typedef of this name stands for.
    alias: Alias,
    is_static_somewhere: bool,
    reserved: bool,
    /// The innermost ordinary binding and the innermost tag.
    bound: [Bound; 2],
}

pub struct Scopes {
    pub file: FileId,
    pub any: Symbol,
    pub defer: Symbol,
    dynamic_is_type: bool,
    /// By symbol.
    meanings: Vec<Meaning>,
    statics: Set<(FileId, Symbol)>,
    /// The names of the program's fields, if it has headers whose members might be mistaken for them.
    pub fields: Set<Symbol>,
    pub local_aliases: Map<LocalId, Alias>,
    /// What each binding hides, to be restored when its block ends.
    hidden: Vec<(Symbol, usize, Bound)>,
    /// Where each open block starts in `hidden`.
    blocks: Vec<usize>,
}

impl Scopes {
    /// Finds the role of every top-level name, since the order of declarations never matters.
    pub fn of_program(pieces: &[Piece], sources: &Sources, symbols: &mut Symbols) -> Self {
        let (any, defer) = (symbols.intern("any"), symbols.intern("defer"));
        let mut scopes = Self {
            file: FileId(0),
            any,
            defer,
            dynamic_is_type: false,
            meanings: Vec::new(),
            statics: Set::default(),
            fields: Set::default(),
            local_aliases: Map::default(),
            hidden: Vec::new(),
            blocks: Vec::new(),
        };
        for symbol in RESERVED.split_whitespace().filter_map(|word| symbols.find(word)) {
            scopes.meaning(symbol).reserved = true;
        }
        for symbol in ["static_cast", "reinterpret_cast", "const_cast", "dynamic_cast", "any"]
            .iter()
            .filter_map(|word| symbols.find(word))
        {
            scopes.meaning(symbol).known = Some(Role::Type);
        }
        for piece in pieces {
            scopes.file = piece.span.file;
            for item in piece.tree.items() {
                scopes.collect(item, sources);
                let fields = sources
                    .reading
                    .iter()
                    .flat_map(|_| item.descendants())
                    .filter(|it| it.kind == Kind::FieldDeclaration);
                let names =
                    fields.flat_map(|it| it.all(Field::Declarator)).filter_map(super::declarators::name_in);
                scopes.fields.extend(names.map(|name| name.symbol));
            }
        }
        // A program may have a type named `dynamic`. Then `dynamic x {a, b};` declares a variable.
        let meaning = symbols.find("dynamic").map(|word| *scopes.meaning(word)).unwrap_or_default();
        scopes.dynamic_is_type = meaning.global.or(meaning.in_header) == Some(Role::Type);
        for piece in pieces {
            for item in piece.tree.items().filter(|item| item.kind == Kind::Dynamic) {
                let role = if scopes.is_variable(item) { Role::Value } else { Role::Type };
                item.child(Field::Name)
                    .into_iter()
                    .for_each(|name| scopes.meaning(name.symbol).global = Some(role));
            }
        }
        scopes
    }

    /// Whether what was read as a `dynamic` declaration has a type of that name instead.
    pub fn is_variable(&self, declaration: Node) -> bool {
        self.dynamic_is_type && declaration.child(Field::Body).is_some()
    }

    fn collect(&mut self, item: Node, sources: &Sources) {
        let file = &sources.expanded[self.file].text;
        let origin = sources.files[self.file].origin;
        let is_static = item
            .children()
            .any(|it| it.kind == Kind::Storage && &file[it.start as usize..it.end as usize] == "static");
        let declare = |scopes: &mut Self, name: Node, role: Role| {
            if is_static && role == Role::Value {
                scopes.statics.insert((scopes.file, name.symbol));
                scopes.meaning(name.symbol).is_static_somewhere = true;
                return;
            }
            let meaning = scopes.meaning(name.symbol);
            let slot = match origin {
                Origin::User => &mut meaning.global,
                Origin::Header => &mut meaning.in_header,
                Origin::Library | Origin::Prelude => &mut meaning.known,
            };
            // As in C++, a function or variable hides a struct of the same name.
            *slot = if *slot == Some(Role::Value) { *slot } else { Some(role) };
        };
        match item.kind {
            Kind::Linkage | Kind::DeclarationList => item.children().for_each(|it| self.collect(it, sources)),
            Kind::Dynamic => {}
            Kind::Protocol | Kind::ValueHole | Kind::Using => {
                let Some(name) = item.child(Field::Name) else { return };
                self.meaning(name.symbol).may_be_hole |= file[item.start as usize..].starts_with("parameter");
                let role = if item.kind == Kind::ValueHole { Role::Value } else { Role::Type };
                match origin == Origin::Library
                    && is_library_hole(&file[name.start as usize..name.end as usize])
                {
                    true => self.meaning(name.symbol).in_library = Some(role),
                    false => declare(self, name, role),
                }
            }
            _ => {
                let is_scoped = item.child(Field::Type).is_some_and(|it| it.child(Field::Scoped).is_some());
                for node in item.child(Field::Type).into_iter().flat_map(Node::descendants) {
                    match (node.kind, node.child(Field::Name)) {
                        (Kind::Enumerator, _) if is_scoped => {}
                        (Kind::Enumerator, Some(name)) if origin == Origin::Header => {
                            declare(self, name, Role::Value)
                        }
                        (Kind::Enumerator, Some(name)) => {
                            self.meaning(name.symbol).global = Some(Role::Value)
                        }
                        (Kind::Struct | Kind::Union | Kind::Enum, Some(name)) if name.kind.is_name() => {
                            let defines = node.child(Field::Body).is_some();
                            self.meaning(name.symbol).is_global_tag |= defines;
                            self.meaning(name.symbol).is_global_enum |= node.kind == Kind::Enum;
                            if defines || item.child(Field::Declarator).is_none() {
                                declare(self, name, Role::Type);
                            }
                        }
                        _ => {}
                    }
                }
                for declarator in item.all(Field::Declarator).filter(|_| item.kind == Kind::Typedef) {
                    if let Some(name) = super::declarators::name_in(declarator).filter(|it| it.kind.is_name())
                    {
                        self.meaning(name.symbol).alias = self.alias(item, declarator, file);
                    }
                }
                for name in item
                    .all(Field::Declarator)
                    .filter_map(super::declarators::name_in)
                    .filter(|it| it.kind.is_name())
                {
                    declare(self, name, if item.kind == Kind::Typedef { Role::Type } else { Role::Value });
                }
            }
        }
    }

    /// What kind of type the `declarator` of the declaration `owner` has.
    pub fn alias(&mut self, owner: Node, declarator: Node, text: &str) -> Alias {
        match super::declarators::own_parameters(declarator) {
            Some(_) => Alias::Function,
            None if declarator.kind.is_name() => self.alias_of_specifier(owner, text),
            None => Alias::Other,
        }
    }

    pub fn alias_of_specifier(&mut self, owner: Node, text: &str) -> Alias {
        match owner.child(Field::Type) {
            Some(ty) if ty.kind == Kind::TypeIdentifier => match self.binding(ty.symbol) {
                Some(Binding::Local(local)) => self.local_aliases.get(&local).copied().unwrap_or_default(),
                Some(_) => Alias::Other,
                None => self.meaning(ty.symbol).alias,
            },
            Some(ty) if &text[ty.start as usize..ty.end as usize] == "void" => Alias::Void,
            _ => Alias::Other,
        }
    }

    fn meaning(&mut self, symbol: Symbol) -> &mut Meaning {
        if symbol.0 as usize >= self.meanings.len() {
            self.meanings.resize(symbol.0 as usize + 1, Meaning::default());
        }
        &mut self.meanings[symbol]
    }

    pub fn open(&mut self) {
        self.blocks.push(self.hidden.len());
    }

    pub fn close(&mut self) {
        let start = self.blocks.pop().unwrap_or(0);
        for (symbol, space, before) in self.hidden.drain(start..).rev() {
            self.meanings[symbol].bound[space] = before;
        }
    }

    pub fn binding(&mut self, symbol: Symbol) -> Option<Binding> {
        self.meaning(symbol).bound[0].map(|(binding, _)| binding).filter(|it| !matches!(it, Binding::Global))
    }

    pub fn tag(&mut self, symbol: Symbol) -> Option<Binding> {
        self.meaning(symbol).bound[1].map(|(binding, _)| binding)
    }

    pub fn is_global_tag(&mut self, symbol: Symbol) -> bool {
        self.meaning(symbol).is_global_tag
    }

    pub fn is_enum(&mut self, symbol: Symbol) -> bool {
        self.binding(symbol).map_or(self.meaning(symbol).is_global_enum, |it| matches!(it, Binding::Enum(_)))
    }

    /// What the innermost block itself binds the name to.
    pub fn bound_here(&mut self, symbol: Symbol, as_tag: bool) -> Option<Binding> {
        let depth = self.blocks.len();
        self.meaning(symbol).bound[usize::from(as_tag)]
            .filter(|(_, at)| *at == depth)
            .map(|(binding, _)| binding)
    }

    pub fn bind(&mut self, symbol: Symbol, binding: Binding, as_tag: bool) {
        let (depth, space) = (self.blocks.len(), usize::from(as_tag));
        let before = self.meaning(symbol).bound[space].replace((binding, depth));
        self.hidden.push((symbol, space, before));
    }
}

impl Lowerer<'_> {
    /// `None` for a name that nothing declares: it is foreign, made by an instantiation, or unknown.
    pub(super) fn role(&mut self, symbol: Symbol) -> Option<Role> {
        let meaning = *self.scopes.meaning(symbol);
        match meaning.bound[0] {
            Some((Binding::Local(local), _)) if self.ast.locals[local].is_typedef => Some(Role::Type),
            Some((Binding::Record(_) | Binding::Enum(_), _)) => Some(Role::Type),
            Some(_) => Some(Role::Value),
            None if meaning.is_static_somewhere && self.scopes.statics.contains(&(self.file, symbol)) => {
                Some(Role::Value)
            }
            None => match self.sources.files[self.file].origin {
                Origin::User => meaning.global.or(meaning.known).or(meaning.in_header),
                Origin::Header => meaning.in_header.or(meaning.known).or(meaning.global),
                Origin::Library | Origin::Prelude => meaning.in_library.or(meaning.known).or(meaning.global),
            },
        }
    }

    pub(super) fn name(&mut self, node: Node) -> Name {
        let span = self.span(node);
        if node.kind == Kind::OperatorName {
            let spelling: String = self.text(node).split_whitespace().collect();
            return Name { symbol: self.symbols.intern(&spelling), span };
        }
        if node.kind.is_name() && self.scopes.meaning(node.symbol).reserved {
            let word = self.text(node);
            let plain =
                || Diagnostic::new(Code::Syntax, span, format!("expected a name, but `{word}` is a keyword"));
            self.diagnostics.push(not_moot(word, span).unwrap_or_else(plain));
        }
        Name { symbol: node.symbol, span }
    }

    pub(super) fn is_reserved(&mut self, symbol: Symbol) -> bool {
        self.scopes.meaning(symbol).reserved
    }

    /// The name is used, and means what the top level declares.
    pub(super) fn note_global(&mut self, name: Name) {
        if self.scopes.meaning(name.symbol).may_be_hole {
            self.ast.hole_mentions.push(name);
        }
    }

    /// Binds a local name, which its block must not have yet.
    pub(super) fn bind(&mut self, name: Name, binding: Binding) {
        let first = match self.scopes.bound_here(name.symbol, false) {
            Some(Binding::Local(local)) => Some(self.ast.locals[local].name.span),
            Some(Binding::Enumerator(enumerator)) => Some(self.ast.enumerators[enumerator].name.span),
            _ => None,
        };
        if let Some(first) = first {
            let message = format!(
                "duplicate definition: `{}` is already declared in this block",
                &self.symbols[name.symbol]
            );
            self.diagnostics.push(
                Diagnostic::new(Code::Duplicate, name.span, message).note_at(first, "first declared here"),
            );
        }
        self.scopes.bind(name.symbol, binding, false);
    }

    pub(super) fn declare_local(&mut self, name: Name, ty: TypeNameId, is_typedef: bool) -> LocalId {
        let local = LocalId::push(
            &mut self.ast.locals,
            Local { name, ty, is_typedef, may_change: false, passed: Vec::new() },
        );
        self.bind(name, Binding::Local(local));
        local
    }
}
