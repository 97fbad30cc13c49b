//! Interned types. Two types are the same exactly when their ids are.

mod arithmetic;
mod compounds;
mod conversions;
mod dynamic;
mod foreign;
mod layout;
mod records;
mod spelling;
mod spread;
mod substitution;
mod values;

pub use arithmetic::PRIMITIVES;
pub use compounds::Compound;
pub use conversions::{Passing, Rank};
pub use dynamic::Overlay;
pub use foreign::{Foreigners, Reply, Spelt, primitive_named};
pub use layout::Layout;
pub use records::{Field, Form, Generic, Record};
pub use substitution::Substitution;
pub use values::{Formula, Values};

use moot_syntax::ast::{AbstractId, EnumId, Primitive, Qualifiers};
use moot_syntax::collections::{Map, Set};
use moot_syntax::ids;
use moot_syntax::limits;
use moot_syntax::symbol::Symbol;
use moot_syntax::target::Target;

ids!(
    TypeId,
    /// A struct or union as it is declared.
    GenericId,
    /// A [`GenericId`] with replacements.
    RecordId,
    FunctionTypeId,
    ForeignId,
    FormulaId,
    /// The functions that one name stands for.
    OverloadsId,
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Stands for what a fault has left unknown, and silences its consequences.
    Error,
    Any,
    /// Of a foreign call, member or operator: only the C++ compiler knows it.
    ForeignValue,
    /// Of `{...}`, which takes the type that is asked of it.
    Braces,
    Primitive(Primitive),
    Abstract(AbstractId),
    Record(RecordId),
    Enum(EnumId),
    Foreign(ForeignId),
    Pointer(TypeId),
    Array(TypeId, Length),
    Function(FunctionTypeId),
    /// Never of an array, whose elements take the qualifiers.
    Qualified(TypeId, Qualifiers),
    Reference(TypeId),
    /// A parameter or result of a function type that has `+`.
    Strengthened(TypeId),
    /// A function's name, bound at compile time.
    Bound(OverloadsId),
    /// What fills a hole for a value: its low bits.
    Constant(i64),
    /// A constant that depends on holes, such as `N + 1`.
    Formula(FormulaId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Known(u64),
    Unspecified,
    /// Only the C++ compiler, or the running program, can compute it. The id names its text.
    Opaque(ForeignId),
    /// A hole for a value, or a formula.
    Hole(TypeId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FunctionType {
    pub result: TypeId,
    pub parameters: Vec<TypeId>,
    pub variadic: bool,
}

/// A foreign type's spelling: texts with a type between each two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ForeignType {
    pub texts: Vec<String>,
    pub arguments: Vec<TypeId>,
}

#[derive(Clone)]
pub struct EnumType {
    pub name: String,
    /// It is an `enum class`, which converts to nothing.
    pub is_scoped: bool,
    pub underlying: TypeId,
    /// What arithmetic promotes it to.
    pub promoted: TypeId,
}

#[derive(Clone)]
struct Entry {
    kind: Kind,
    depth: u16,
    /// The program writes or instantiates it, which makes it and a pointer to it relevant.
    written: bool,
    has_holes: Option<bool>,
    pointer: Option<TypeId>,
}

#[derive(Clone)]
pub struct Types {
    pub target: Target,
    pub generics: Vec<Generic>,
    pub records: Vec<Record>,
    pub functions: Vec<FunctionType>,
    pub foreign: Vec<ForeignType>,
    pub foreigners: Foreigners,
    pub values: Values,
    /// The dynamic types and their instances.
    pub dynamics: Vec<TypeId>,
    /// The program has a spread struct.
    pub has_spreads: bool,
    /// What every row is an instance of, once there is one.
    pub row_generic: Option<GenericId>,
    /// The names of the fields, where questions about foreign types may need them.
    pub field_names: Map<Symbol, String>,
    pub enums: Vec<EnumType>,
    pub abstract_names: Vec<String>,
    pub overload_names: Vec<String>,
    /// Set when a type could not be made within the limits. [`Types::ERROR`] stands for it.
    pub overflowed: bool,
    /// What `<normalize>` has made another name for something else.
    pub merged: Map<TypeId, TypeId>,
    /// The lengths of arrays that the running program computes.
    pub run_time_lengths: Set<ForeignId>,
    entries: Vec<Entry>,
    ids: Map<Kind, TypeId>,
    record_ids: Map<(GenericId, Substitution), TypeId>,
    function_ids: Map<FunctionType, FunctionTypeId>,
    foreign_ids: Map<ForeignType, ForeignId>,
}

impl Types {
    pub const ERROR: TypeId = TypeId(0);
    pub const ANY: TypeId = TypeId(1);
    pub const FOREIGN_VALUE: TypeId = TypeId(2);
    pub const BRACES: TypeId = TypeId(3);
    pub const VOID: TypeId = Self::primitive(Primitive::Void);
    pub const BOOL: TypeId = Self::primitive(Primitive::Bool);
    pub const CHAR: TypeId = Self::primitive(Primitive::Char);
    pub const INT: TypeId = Self::primitive(Primitive::Int);
    pub const DOUBLE: TypeId = Self::primitive(Primitive::Double);
    pub const NULL: TypeId = Self::primitive(Primitive::Null);

    pub const fn primitive(primitive: Primitive) -> TypeId {
        TypeId(4 + primitive as u32)
    }

    pub fn new(target: Target) -> Self {
        let mut types = Self {
            target,
            generics: Vec::new(),
            records: Vec::new(),
            functions: Vec::new(),
            foreign: Vec::new(),
            foreigners: Foreigners::default(),
            values: Values::default(),
            dynamics: Vec::new(),
            has_spreads: false,
            row_generic: None,
            field_names: Map::default(),
            enums: Vec::new(),
            abstract_names: Vec::new(),
            overload_names: Vec::new(),
            overflowed: false,
            merged: Map::default(),
            run_time_lengths: Set::default(),
            entries: Vec::new(),
            ids: Map::default(),
            record_ids: Map::default(),
            function_ids: Map::default(),
            foreign_ids: Map::default(),
        };
        for kind in [Kind::Error, Kind::Any, Kind::ForeignValue, Kind::Braces] {
            types.intern(kind);
        }
        for (primitive, _) in arithmetic::PRIMITIVES {
            let ty = types.intern(Kind::Primitive(primitive));
            types.mark_written(ty);
        }
        types.mark_written(Self::ANY);
        types
    }

    #[inline(always)]
    pub fn kind(&self, ty: TypeId) -> Kind {
        self.entries[ty].kind
    }

    pub fn all(&self) -> impl Iterator<Item = TypeId> + use<> {
        TypeId::all(&self.entries)
    }

    pub fn intern(&mut self, kind: Kind) -> TypeId {
        if let Some(&ty) = self.ids.get(&kind) {
            return ty;
        }
        let parts = self.parts(kind);
        let depth = parts.iter().map(|&part| self.entries[part].depth + 1).max().unwrap_or(0);
        self.overflowed |= depth > limits::TYPE_DEPTH;
        if depth > limits::TYPE_DEPTH || parts.contains(&Self::ERROR) {
            return Self::ERROR;
        }
        let ty = TypeId::push(
            &mut self.entries,
            Entry { kind, depth, written: false, has_holes: None, pointer: None },
        );
        self.ids.insert(kind, ty);
        ty
    }

    /// The types that a type is built from. Those of a record are its replacements, not its fields.
    pub fn parts(&self, kind: Kind) -> Vec<TypeId> {
        match kind {
            Kind::Array(element, Length::Hole(length)) => vec![element, length],
            Kind::Formula(id) => self.values.formulas[id].arguments.iter().map(|&(_, with)| with).collect(),
            Kind::Pointer(it)
            | Kind::Array(it, _)
            | Kind::Qualified(it, _)
            | Kind::Reference(it)
            | Kind::Strengthened(it) => vec![it],
            Kind::Function(id) => {
                self.functions[id].parameters.iter().copied().chain([self.functions[id].result]).collect()
            }
            Kind::Foreign(id) => self.foreign[id].arguments.clone(),
            Kind::Record(id) => self.records[id].replacements.iter().map(|&(_, with)| with).collect(),
            _ => Vec::new(),
        }
    }

    pub fn pointer(&mut self, to: TypeId) -> TypeId {
        self.entries[to].pointer.unwrap_or_else(|| {
            let pointer = self.intern(Kind::Pointer(to));
            *self.entries[to].pointer.insert(pointer)
        })
    }

    pub fn function(&mut self, function: FunctionType) -> TypeId {
        let id = *self
            .function_ids
            .entry(function)
            .or_insert_with_key(|it| FunctionTypeId::push(&mut self.functions, it.clone()));
        self.intern(Kind::Function(id))
    }

    pub fn foreign_id(&mut self, foreign: ForeignType) -> ForeignId {
        *self
            .foreign_ids
            .entry(foreign)
            .or_insert_with_key(|it| ForeignId::push(&mut self.foreign, it.clone()))
    }

    pub fn foreign_named(&mut self, name: &str) -> ForeignId {
        self.foreign_id(ForeignType::named(name))
    }

    pub fn qualified(&mut self, ty: TypeId, qualifiers: Qualifiers) -> TypeId {
        if !qualifiers.constant && !qualifiers.volatile {
            return ty;
        }
        match self.kind(ty) {
            Kind::Array(element, length) => {
                let element = self.qualified(element, qualifiers);
                self.intern(Kind::Array(element, length))
            }
            Kind::Qualified(inner, own) => self.intern(Kind::Qualified(inner, own.with(qualifiers))),
            Kind::Function(_) | Kind::Reference(_) => ty,
            _ => self.intern(Kind::Qualified(ty, qualifiers)),
        }
    }

    /// The type without its own qualifiers, and those.
    #[inline]
    pub fn split(&self, ty: TypeId) -> (TypeId, Qualifiers) {
        match self.kind(ty) {
            Kind::Qualified(inner, qualifiers) => (inner, qualifiers),
            _ => (ty, Qualifiers::NONE),
        }
    }

    /// The type without `&`, `+` and its own qualifiers, none of which is part of a type.
    #[inline]
    pub fn bare(&self, ty: TypeId) -> TypeId {
        match self.kind(ty) {
            Kind::Qualified(inner, _) | Kind::Reference(inner) | Kind::Strengthened(inner) => {
                self.bare(inner)
            }
            _ => ty,
        }
    }

    pub fn pointee(&self, ty: TypeId) -> Option<TypeId> {
        if let Kind::Pointer(to) = self.kind(ty) { Some(to) } else { None }
    }

    /// What an array or a function is when it is used as a value.
    pub fn decayed(&mut self, ty: TypeId) -> TypeId {
        match self.kind(ty) {
            Kind::Array(element, _) => self.pointer(element),
            Kind::Function(_) => self.pointer(ty),
            _ => ty,
        }
    }

    /// The type inside any arrays and qualifiers: what a variable of `ty` holds by value.
    pub fn stored(&self, ty: TypeId) -> TypeId {
        match self.kind(ty) {
            Kind::Array(inner, _) | Kind::Qualified(inner, _) => self.stored(inner),
            _ => ty,
        }
    }

    /// Whether the type is, holds or points at an array whose length the running program computes.
    pub fn has_run_time_length(&self, ty: TypeId) -> bool {
        match self.kind(ty) {
            Kind::Array(_, Length::Opaque(length)) if self.run_time_lengths.contains(&length) => true,
            Kind::Array(inner, _)
            | Kind::Pointer(inner)
            | Kind::Qualified(inner, _)
            | Kind::Reference(inner) => self.has_run_time_length(inner),
            _ => false,
        }
    }

    /// Whether a variable of this type cannot be changed.
    pub fn is_constant(&self, ty: TypeId) -> bool {
        match self.kind(ty) {
            Kind::Array(element, _) => self.is_constant(element),
            _ => self.split(ty).1.constant,
        }
    }

    /// Whether the C++ compiler, not MOOT, judges what is done with a value of this type.
    pub fn is_foreign(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Kind::Foreign(_) | Kind::ForeignValue)
    }

    pub fn is_abstract(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Kind::Any | Kind::Abstract(_))
    }

    pub fn is_scoped(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Kind::Enum(id) if self.enums[id].is_scoped)
    }

    pub fn mark_written(&mut self, ty: TypeId) {
        if !std::mem::replace(&mut self.entries[ty].written, true) {
            for part in self.parts(self.kind(ty)) {
                self.mark_written(part);
            }
        }
    }

    pub fn is_written(&self, ty: TypeId) -> bool {
        self.entries[ty].written
    }

    /// Relevant types are those written or instantiated, and a pointer to each.
    pub fn is_relevant(&self, ty: TypeId) -> bool {
        let inner = self.pointee(ty).map(|to| self.bare(to));
        inner.is_none_or(|inner| {
            self.pointee(inner).is_none() || self.is_written(inner) || self.is_written(ty)
        })
    }
}
