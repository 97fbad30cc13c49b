//! Describes the exported functions and the operations of types, and chooses their names.

use super::written::Written;
use super::{Describer, identifier};
use crate::bindings::{ADDERS, Comments, Function, Length, NamedId, Parameter, Type};
use moot_checker::declarations::ValueEntry;
use moot_checker::exports::{Export, Role, Slot};
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{self, ExprId, ExprKind, Layer};
use moot_syntax::collections::Map;
use moot_syntax::operator::{Binary, identifier_for};
use moot_syntax::preprocess::prelude;

impl Describer<'_> {
    pub(super) fn exported_functions(&mut self) {
        let mut functions = Vec::new();
        for (index, export) in self.exports.functions.iter().enumerate() {
            if let Role::Exported(declaration) = export.role {
                functions.push(self.function(index, export, &self.ast.functions[declaration]));
            }
        }
        // An overload is named after its parameters, and then, if need be, after its result.
        self.tell_apart(&mut functions, |it| it.parameters.iter().map(|it| &it.ty).collect());
        self.tell_apart(&mut functions, |it| vec![&it.result]);
        for mut function in functions {
            function.name = self.claim(&function.name);
            self.interface.functions.push(function);
        }
    }

    fn tell_apart(&self, functions: &mut [Function], by: impl Fn(&Function) -> Vec<&Type>) {
        let mut counts = Map::<String, usize>::default();
        for it in functions.iter() {
            *counts.entry(it.name.clone()).or_default() += 1;
        }
        for function in functions.iter_mut().filter(|it| counts[&it.name] > 1) {
            let suffix: String = by(function).iter().map(|it| format!("_{}", self.word_for(it))).collect();
            function.name += &suffix;
        }
    }

    fn function(&mut self, index: usize, export: &Export, declaration: &ast::Function) -> Function {
        let written = &self.symbols[declaration.name.symbol];
        let name = identifier(&identifier_for(written));
        let mut parameters = Vec::new();
        for (at, (&ty, declared)) in export.parameters.iter().zip(&declaration.parameters).enumerate() {
            let own = declared
                .name
                .map_or(format!("argument_{}", at + 1), |it| identifier(&self.symbols[it.symbol]));
            self.field_name = format!("{name}_{own}");
            let length = match self.outer_layer(self.written(declared.ty)) {
                Some(&Layer::Array { length: Some(length), .. }) => self.length(length, declaration, export),
                _ => None,
            };
            parameters.push(Parameter {
                name: own,
                ty: self.describe(ty, self.written(declared.ty)),
                length,
            });
        }
        self.field_name = format!("{name}_result");
        let mut comments = self.comments(declaration.header);
        if comments.is_empty() {
            comments = self.comments(self.ast.functions[self.instances[export.instance].function].header);
        }
        comments.extend(self.defaults(declaration, !comments.is_empty()));
        let drops = |it: &Export| matches!(it.role, Role::Operation(operation) if operation.name == "drop");
        Function {
            export: index,
            name,
            written: Some(written.into()),
            symbol: String::new(),
            owner: None,
            method: None,
            consumes: written == "drop"
                && self.exports.functions.iter().any(|it| drops(it) && it.instance == export.instance),
            comments,
            span: export.span,
            parameters,
            result: self.describe(export.result, self.written(declaration.result)),
        }
    }

    /// Callers outside MOOT pass every argument, so the documentation tells them the defaults.
    fn defaults(&self, function: &ast::Function, starts_paragraph: bool) -> Comments {
        let lines = function.parameters.iter().filter_map(|parameter| {
            let value = self.sources.text(parameter.default?).split_once('=')?.1;
            let value = value.split_whitespace().collect::<Vec<_>>().join(" ");
            Some(format!("The default of `{}` is `{value}`.", &self.symbols[parameter.name?.symbol]))
        });
        let mut lines: Comments = lines.collect();
        if starts_paragraph && !lines.is_empty() {
            lines.insert(0, String::new());
        }
        lines
    }

    /// `None` unless it is arithmetic on constants and on parameters that are integers.
    fn length(&self, expr: ExprId, function: &ast::Function, export: &Export) -> Option<Length> {
        Some(match self.ast.exprs[self.ast.bare(expr)].kind {
            ExprKind::Integer(literal) => Length::Constant(literal.value.into()),
            ExprKind::Local(local) => {
                let position = function.parameters.iter().position(|it| it.local == Some(local))?;
                let ty = self.types.split(export.parameters[position]).0;
                let Kind::Primitive(primitive) = self.types.kind(ty) else { return None };
                self.number(primitive, None).is_integer.then_some(Length::Parameter(position))?
            }
            ExprKind::Name(symbol) => {
                let entries = |file| self.scope.values.get(&(symbol, file));
                let value = match *entries(Some(function.span.file)).or(entries(None))?.first()? {
                    ValueEntry::Global(id) => self.declarations.globals[id].done()?.1,
                    ValueEntry::Enumerator(id) => self.declarations.enumerators[id]?,
                    ValueEntry::Function(_) => return None,
                };
                Length::Constant(self.types.wrap(value.constant?.into(), value.ty))
            }
            ExprKind::Binary(operator, [left, right]) => {
                match [self.length(left, function, export)?, self.length(right, function, export)?] {
                    [Length::Constant(left), Length::Constant(right)] => {
                        Length::Constant(operator.fold(left, right)?)
                    }
                    operands => {
                        let known = [Binary::Add, Binary::Subtract, Binary::Multiply, Binary::Divide];
                        known.contains(&operator).then(|| Length::Binary(operator, Box::new(operands)))?
                    }
                }
            }
            _ => return None,
        })
    }

    pub(super) fn operations(&mut self, owner: NamedId) {
        let ty = self.interface.types[owner].ty;
        for index in self.exports.operations.get(&ty).cloned().unwrap_or_default() {
            let export = &self.exports.functions[index];
            if let Role::Method(declaration) = export.role {
                let mut function = self.function(index, export, &self.ast.functions[declaration]);
                let name = self.claim(&format!("{}_{}", self.interface.types[owner].name, function.name));
                function.method = Some(std::mem::replace(&mut function.name, name));
                self.interface.functions.push(Function { owner: Some(owner), written: None, ..function });
            }
            let Role::Operation(operation) = export.role else { continue };
            let definition = &self.ast.functions[self.instances[export.instance].function];
            let name = self.claim(&format!("{}_{}", self.interface.types[owner].name, operation.name));
            self.field_name = format!("{name}_type");
            let mut parameters = Vec::new();
            for ((&ty, slot), declared) in
                export.parameters.iter().zip(operation.slots).zip(&definition.parameters)
            {
                let ty = self.operand(owner, *slot, ty, self.written(declared.ty));
                parameters.push(Parameter { name: slot.name().into(), ty, length: None });
            }
            let result =
                self.operand(owner, operation.result, export.result, self.written(definition.result));
            self.interface.types[owner].operations.push((operation.name, self.interface.functions.len()));
            self.interface.functions.push(Function {
                export: index,
                name,
                written: None,
                symbol: String::new(),
                owner: Some(owner),
                method: None,
                consumes: false,
                comments: Vec::new(),
                span: export.span,
                parameters,
                result,
            });
        }
        self.learn_items(owner);
    }

    /// A container with no hole for its elements holds what its methods add.
    fn learn_items(&mut self, owner: NamedId) {
        let named = &self.interface.types[owner];
        let adder = ADDERS.iter().find_map(|name| named.operation(name));
        if let Some(adder) = adder.filter(|_| named.items.iter().all(|item| *item == Type::Void)) {
            let added = self.interface.functions[adder].parameters[1..].iter();
            self.interface.types[owner].items =
                added.map(|parameter| parameter.ty.referent().clone()).collect();
        }
    }

    /// An operation spells a container's elements as the container's instantiation does.
    fn operand(&mut self, owner: NamedId, slot: Slot, ty: TypeId, written: Option<Written>) -> Type {
        let named = &self.interface.types[owner];
        let arguments = self.types.as_record(named.ty).map(|it| self.types.items(it)).unwrap_or_default();
        let item = slot.item().and_then(|at| Some((arguments.get(at)?.1, named.items.get(at)?.clone())));
        let (bare, is_reference) = (self.types.bare(ty), matches!(self.types.kind(ty), Kind::Reference(_)));
        let pointee = self.types.pointee(bare);
        match (item, self.types.kind(ty)) {
            (Some((core, item)), Kind::Reference(to)) if core == bare => {
                Type::Reference { to: Box::new(item), constant: self.types.is_constant(to) }
            }
            (Some((core, item)), _) if core == bare => item,
            (Some((core, item)), _) if pointee.is_some_and(|it| self.types.bare(it) == core) => {
                Type::Pointer {
                    to: Box::new(item),
                    constant: pointee.is_some_and(|it| self.types.is_constant(it)),
                }
            }
            _ if slot == Slot::Size || slot == Slot::Index => {
                Type::Number(self.number(ast::Primitive::UnsignedLong, Some("size_t")))
            }
            // The wrapper need not pass it as the definition does.
            _ if is_reference != matches!(self.outer_layer(written), Some(Layer::Reference)) => {
                self.describe(ty, None)
            }
            _ => self.describe(ty, written),
        }
    }

    /// Without a prefix a symbol is its function's name, unless the C library has that name, or C needs
    /// it for a wrapper that takes the addresses.
    pub(super) fn choose_symbols(&mut self) {
        for index in 0..self.interface.functions.len() {
            let Function { name, parameters, result, .. } = &self.interface.functions[index];
            let is_indirect = |ty| self.interface.is_indirect(ty);
            let is_taken = prelude::declares(name)
                || is_indirect(result)
                || parameters.iter().any(|it| is_indirect(&it.ty));
            let prefix = if self.prefix.is_empty() && is_taken { "moot_symbol_" } else { self.prefix };
            self.interface.functions[index].symbol = format!("{prefix}{name}");
        }
    }
}
