//! The exports and their types, in terms that Rust and C share.

use moot_checker::exports::Container;
use moot_checker::types::{Layout, TypeId};
use moot_syntax::ast::GlobalId;
use moot_syntax::collections::{Map, Set};
use moot_syntax::operator::Binary;
use moot_syntax::source::Span;
use std::cell::RefCell;

moot_syntax::ids!(NamedId);

#[derive(Default)]
pub struct Interface {
    pub types: Vec<Named>,
    pub aliases: Vec<Alias>,
    pub functions: Vec<Function>,
    pub constants: Vec<Constant>,
    /// The headers of the C library that define some of the types.
    pub known_headers: Set<&'static str>,
    /// Some type is defined by one of the program's own headers.
    pub needs_foreign_headers: bool,
    pub(super) answers: RefCell<Map<(&'static str, TypeId), bool>>,
}

/// The operations that add to a container. `extend` calls the first that it has.
pub const ADDERS: [&str; 4] = ["push", "push_back", "add", "put"];

/// The lines of the comments on a declaration.
pub type Comments = Vec<String>;

#[derive(Clone, PartialEq)]
pub enum Type {
    Void,
    Number(Number),
    Named(NamedId),
    Pointer { to: Box<Type>, constant: bool },
    Reference { to: Box<Type>, constant: bool },
    Array(Box<Type>, u64),
    Function { result: Box<Type>, parameters: Vec<Type>, variadic: bool },
}

#[derive(Clone, Copy, PartialEq)]
pub struct Number {
    /// `None` if Rust has no such type.
    pub rust: Option<&'static str>,
    pub c: &'static str,
    pub is_integer: bool,
}

/// A struct, union, enum, dynamic type or foreign type.
pub struct Named {
    pub ty: TypeId,
    pub name: String,
    /// How C spells it, if a header defines it.
    pub external: Option<String>,
    pub comments: Comments,
    pub span: Span,
    pub shape: Shape,
    pub layout: Option<Layout>,
    pub holds_pointers: bool,
    /// A `dynamic_cast` may make it the start of another struct, which has fields in its padding.
    pub has_borrowed_padding: bool,
    /// It is an unnamed member of another record.
    pub is_member: bool,
    pub container: Option<Container>,
    pub slice: Option<Slice>,
    /// Only a `Grid` or a `View` has them.
    pub axes: Option<Axes>,
    /// What fills its holes: a container's element, or its key and value. `Void` stands for a constant.
    pub items: Vec<Type>,
    /// Its `drop`, `clone` and so on, each with its index among the functions.
    pub operations: Vec<(&'static str, usize)>,
}

/// The fields through which a container is a slice.
pub struct Slice {
    pub at: String,
    pub size: String,
    /// The position of the elements' type among the container's items, if it is one of them.
    pub item: Option<usize>,
}

/// How many axes a `Grid` or a `View` has, and which views it lends.
#[derive(Clone, Copy)]
pub struct Axes {
    pub rank: u64,
    /// The view that can only read the elements.
    pub shared: NamedId,
    /// The view that can change them, unless they are constant.
    pub exclusive: Option<NamedId>,
}

/// An `export typedef` that is not the name of a [`Named`].
pub struct Alias {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub comments: Comments,
}

pub enum Shape {
    Enum {
        /// It is an `enum class`.
        is_scoped: bool,
        underlying: Number,
        values: Vec<Enumerator>,
    },
    Fields {
        is_union: bool,
        arrangement: Arrangement,
        fields: Vec<Field>,
    },
    Dynamic(Dynamic),
    /// Only its layout is told, if even that is known.
    Opaque,
}

/// A tag, and then a union of the members.
pub struct Dynamic {
    pub tag: Number,
    /// As the fields of the union, in the order of their tags.
    pub members: Vec<Field>,
    /// What C calls the enum of the tags, and each of them.
    pub enum_name: String,
    pub tag_names: Vec<String>,
    /// The program defines the operation for the dynamic type itself, so the member's is not called.
    pub has_own_drop: bool,
    pub has_own_clone: bool,
}

/// What must be asked of a compiler for it to place the fields as the C++ has them.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrangement {
    Natural,
    Packed(u64),
    Aligned(u64),
}

pub struct Field {
    pub name: String,
    pub is_anonymous: bool,
    pub ty: Type,
    pub offset: u64,
    pub comments: Comments,
}

pub struct Enumerator {
    pub name: String,
    /// C has no scopes, so there the name of an `enum class` comes first.
    pub c_name: String,
    pub value: i128,
    pub comments: Comments,
}

pub struct Function {
    /// Its index among the typer's exports.
    pub export: usize,
    /// No other function has it.
    pub name: String,
    /// The name in the source, under which C++ may overload it. An operation of a type has none.
    pub written: Option<String>,
    pub symbol: String,
    /// The type whose operation or method it is.
    pub owner: Option<NamedId>,
    /// Its name as a method of the owner, unless it is an operation whose meaning Rust knows.
    pub method: Option<String>,
    /// It is its parameter's `drop`.
    pub consumes: bool,
    pub comments: Comments,
    pub span: Span,
    pub parameters: Vec<Parameter>,
    pub result: Type,
}

pub struct Parameter {
    pub name: String,
    pub ty: Type,
    /// What stands between the brackets of `x[n]`.
    pub length: Option<Length>,
}

pub enum Length {
    Constant(i128),
    /// By its position.
    Parameter(usize),
    Binary(Binary, Box<[Length; 2]>),
}

pub struct Constant {
    pub name: String,
    pub ty: Type,
    pub value: ConstantValue,
    pub comments: Comments,
    pub span: Span,
}

pub enum ConstantValue {
    Integer(i128),
    Floating(f64),
    /// A string literal that C and Rust read alike, with its quotes.
    Text(String),
    /// Only the C++ compiler knows it. The symbol is a copy of a scalar, or else the address.
    Linked {
        global: GlobalId,
        symbol: String,
        is_address: bool,
    },
}

impl Named {
    pub fn operation(&self, name: &str) -> Option<usize> {
        self.operations.iter().find(|(it, _)| *it == name).map(|&(_, function)| function)
    }

    /// Its axes, if it is a `View`.
    pub fn view_axes(&self) -> Option<Axes> {
        self.axes.filter(|_| self.container.is_none())
    }

    pub fn dynamic(&self) -> Option<&Dynamic> {
        if let Shape::Dynamic(dynamic) = &self.shape { Some(dynamic) } else { None }
    }

    /// Its fields, or the members of a dynamic type.
    pub fn fields(&self) -> &[Field] {
        match &self.shape {
            Shape::Fields { fields, .. } | Shape::Dynamic(Dynamic { members: fields, .. }) => fields,
            Shape::Enum { .. } | Shape::Opaque => &[],
        }
    }
}

impl Function {
    /// Whether only the Rust that is written for its owner calls it.
    pub fn is_operation(&self) -> bool {
        self.owner.is_some() && self.method.is_none()
    }
}

impl Field {
    /// The name of a dynamic type's member, whose field is `as_Name`.
    pub fn member_name(&self) -> &str {
        self.name.strip_prefix("as_").unwrap_or(&self.name)
    }
}

impl Type {
    /// What a reference refers to, or any other type itself.
    pub fn referent(&self) -> &Type {
        if let Type::Reference { to, .. } = self { to } else { self }
    }

    /// The type inside any arrays.
    pub fn stored(&self) -> &Type {
        if let Type::Array(element, _) = self { element.stored() } else { self }
    }
}
