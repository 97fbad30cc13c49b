//! The parts that the output is made of, and what each needs of the others.

use super::EmitOptions;
use super::names::Namer;
use super::splice::Writer;
use super::{dispatch, rows};
use crate::Checked;
use crate::bindings::{ConstantValue, Function, Interface, NamedId};
use moot_checker::declarations::{Declarations, Names};
use moot_checker::exports::{Export, Role};
use moot_checker::instances::{Instance, InstanceId};
use moot_checker::types::{RecordId, TypeId, Types};
use moot_syntax::ast::{Ast, EnumId, GlobalId, TypedefId};
use moot_syntax::collections::Map;
use moot_syntax::preprocess::{Macro, Sources};
use moot_syntax::source::{FileId, Lines};
use moot_syntax::symbol::Symbols;
use std::rc::Rc;
use std::sync::Arc;

/// One declaration of the C++.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// `struct Name;`
    Forward(RecordId),
    Record(RecordId),
    /// The function that gives a row of this spread struct.
    RowAt(RecordId),
    Enum(EnumId),
    Typedef(TypedefId),
    /// One name for a type that has none.
    Alias(TypeId),
    /// By its index among the assertions that are left to the C++ compiler.
    Assertion(usize),
    /// By its index among the file's trailing pragmas.
    Pragma(FileId, usize),
    /// What the bindings take a type's layout to be.
    Layout(NamedId),
    Prototype(InstanceId),
    /// An operator under its C++ name.
    Operator(InstanceId),
    /// `extern T name;`
    Extern(GlobalId),
    Global(GlobalId),
    Function(InstanceId),
    /// By its index among the exports.
    Export(usize),
    /// By its index among the exported constants.
    Constant(usize),
    Main(InstanceId),
}

/// Where an item must stand, seen from one that needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Anywhere,
    /// Before, unless that makes a cycle: a struct that may be measured, or only pointed at.
    Early,
    Before,
}

/// An item's text, which is the same in every unit but for its linkage.
#[derive(Default)]
pub struct Chunk {
    pub text: String,
    /// Where `static` or its like goes in `text`.
    pub linkage_at: Option<usize>,
    pub needs: Vec<(Item, Place)>,
    /// Of the C library.
    pub headers: Vec<&'static str>,
    /// Those that the text uses as they were written.
    pub macros: Vec<Arc<Macro>>,
    /// The user's files that the text comes from.
    pub files: Vec<FileId>,
    /// Some of the text is the container library's.
    pub uses_library: bool,
    /// It defines what a header declares, so it stands outside the program's namespace.
    pub is_outside: bool,
}

pub struct Emitter<'a> {
    pub program: Checked<'a>,
    pub sources: &'a Sources,
    pub symbols: &'a Symbols,
    pub ast: &'a Ast,
    pub types: &'a mut Types,
    pub scope: &'a Names,
    pub declarations: &'a Declarations,
    pub instances: &'a Vec<Instance>,
    pub main: Option<InstanceId>,
    pub exports: &'a [Export],
    pub interface: &'a Interface,
    /// By index among the exports.
    pub described: Map<usize, &'a Function>,
    pub may_throw: bool,
    /// A unit does not say on which lines the user's other files declare things, so that these can move.
    pub pins_lines: bool,
    /// The units are for a compiler whose flags are known.
    pub is_never_optimised: bool,
    pub options: &'a EmitOptions,
    pub namer: Namer,
    /// The chunk that is being written.
    pub out: Writer,
    /// By file, of its preprocessed text.
    pub lines: Vec<Lines>,
    /// Each global whose initialiser has effects, and the one before it in its file.
    pub effectful: Map<GlobalId, Option<GlobalId>>,
    /// For each function and global: how much text each unit that uses it must repeat, if any does.
    pub repeated: Map<Item, Option<usize>>,
    pub shown_operators: Vec<InstanceId>,
    chunks: Map<Item, Rc<Chunk>>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        program: Checked<'a>,
        types: &'a mut Types,
        interface: &'a Interface,
        options: &'a EmitOptions,
    ) -> Self {
        let Checked { sources, symbols, ast, model } = program;
        let mut emitter = Self {
            sources,
            symbols,
            ast,
            types,
            program,
            scope: &model.names,
            declarations: &model.declarations,
            instances: &model.instances,
            main: model.main,
            exports: &model.exports.functions,
            interface,
            described: interface.functions.iter().map(|it| (it.export, it)).collect(),
            may_throw: false,
            pins_lines: false,
            is_never_optimised: false,
            options,
            namer: Namer::default(),
            out: Writer::default(),
            lines: sources.expanded.iter().map(|it| Lines::of(&it.text)).collect(),
            effectful: Map::default(),
            repeated: Map::default(),
            shown_operators: Vec::new(),
            chunks: Map::default(),
        };
        emitter.may_throw = emitter.calls_foreign_code();
        emitter.reserve_names();
        emitter.find_effectful_globals();
        emitter.find_shown_operators();
        emitter
    }

    /// What is emitted whether or not anything needs it.
    pub fn roots(&self) -> Vec<Item> {
        let mut roots: Vec<Item> = (0..self.declarations.assertions.len()).map(Item::Assertion).collect();
        roots.extend(self.trailing_pragmas());
        roots.extend(GlobalId::all(&self.ast.globals).filter(|&it| self.is_root(it)).map(Item::Global));
        roots.extend(
            InstanceId::all(self.instances)
                .filter(|&it| self.runs_unasked(it) || self.is_adopted(Item::Function(it)))
                .map(Item::Function),
        );
        let (types, constants) = (&self.interface.types, &self.interface.constants);
        let is_asserted = |&id: &NamedId| types[id].layout.is_some() && !types[id].is_member;
        roots.extend(NamedId::all(types).filter(is_asserted).map(Item::Layout));
        let is_linked = |&at: &usize| matches!(constants[at].value, ConstantValue::Linked { .. });
        roots.extend((0..constants.len()).filter(is_linked).map(Item::Constant));
        let is_described = |at: &usize| self.described.contains_key(at);
        let is_external = |&at: &usize| matches!(self.exports[at].role, Role::External(_));
        roots.extend(
            (0..self.exports.len()).filter(|it| is_described(it) || is_external(it)).map(Item::Export),
        );
        roots.extend(self.main.map(Item::Main));
        roots
    }

    pub fn chunk(&mut self, item: Item) -> Rc<Chunk> {
        if let Some(known) = self.chunks.get(&item) {
            return known.clone();
        }
        self.out = Writer::default();
        self.out.chunk.is_outside = self.is_adopted(item);
        match item {
            Item::Forward(id) => self.write_forward(id),
            Item::Record(id) => self.write_record(id),
            Item::RowAt(id) => rows::write_row_at(self, id),
            Item::Prototype(id) | Item::Function(id) if self.instances[id].dispatch.is_some() => {
                dispatch::write(self, id, item == Item::Function(id))
            }
            Item::Enum(id) => self.write_enum(id),
            Item::Typedef(id) => self.write_typedef(id),
            Item::Alias(ty) => self.write_alias(ty),
            Item::Assertion(index) => self.write_assertion(index),
            Item::Pragma(file, index) => self.write_pragma(file, index),
            Item::Prototype(id) => self.write_prototype(id),
            Item::Operator(id) => self.write_operator(id),
            Item::Extern(id) => self.write_extern(id),
            Item::Global(id) => self.write_global(id),
            Item::Function(id) => self.write_function(id),
            Item::Export(index) => self.write_export(index),
            Item::Layout(id) => self.write_layout(id),
            Item::Constant(index) => self.write_constant(index),
            Item::Main(id) => self.write_main(id),
        }
        let chunk = Rc::new(std::mem::take(&mut self.out).finish());
        self.chunks.insert(item, chunk.clone());
        chunk
    }

    /// Whether the item is the program's definition of what a header declares.
    pub fn is_adopted(&self, item: Item) -> bool {
        let adopted = &self.declarations.adopted;
        match item {
            Item::Function(id) | Item::Prototype(id) => {
                adopted.functions.contains_key(&self.instances[id].function)
                    && self.instances[id].dispatch.is_none()
            }
            Item::Global(id) | Item::Extern(id) => adopted.globals.contains(&id),
            Item::Record(id) | Item::Forward(id) => {
                self.types.generic_of(id).declaration.is_some_and(|it| adopted.records.contains(&it))
            }
            _ => false,
        }
    }

    pub fn need(&mut self, item: Item, place: Place) {
        if self.out.needed.insert((item, place)) {
            self.out.chunk.needs.push((item, place));
        }
    }
}
