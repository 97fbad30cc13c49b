//! What typing found at each place, in the instances that the program uses.

use super::Inspector;
use moot_checker::body::Body;
use moot_checker::declarations::ValueEntry;
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;

/// The type of an expression or of a declared name.
#[derive(Clone, Copy)]
pub struct Fact {
    pub span: Span,
    pub ty: TypeId,
    /// A `+` became this type.
    pub inferred: bool,
    /// The field that the variable of a `for fields` stands for in this round.
    pub field: Option<Symbol>,
}

/// In each entry, the instance that it holds in. There is none in a global's initialiser.
#[derive(Default)]
pub struct Findings {
    pub facts: Map<Span, Vec<(Option<InstanceId>, Fact)>>,
    /// The instance that a function's name stands for, by the name.
    pub named: Map<Span, Vec<(Option<InstanceId>, InstanceId)>>,
    /// The instance that is called, by the whole call, operation or loop.
    pub called: Map<Span, Vec<(Option<InstanceId>, InstanceId)>>,
    /// The keys of those two at which a tag chooses among the instances at run time.
    pub dispatched: Set<Span>,
    /// The types that a list in braces initialises.
    pub lists: Map<Span, Vec<TypeId>>,
}

impl Inspector<'_> {
    /// The findings at the places that `is_wanted`.
    pub(super) fn findings(&self, is_wanted: impl Fn(Span) -> bool) -> Findings {
        let ast = self.ast;
        let mut findings = Findings::default();
        let loops = ast.statements.iter().filter(|it| matches!(it.kind, StatementKind::Fields { .. }));
        let unrolled: Set<Span> = loops.map(|it| it.span).collect();
        let mut add_fact = |instance, fact: Fact| {
            if fact.ty != Types::ERROR && !fact.span.range().is_empty() && is_wanted(fact.span) {
                let known = findings.facts.entry(fact.span).or_default();
                // The text of a `for fields` has a type in each round.
                if !unrolled.iter().any(|it| it.contains(fact.span)) {
                    known.pop_if(|(last, _)| *last == instance);
                }
                known.push((instance, fact));
            }
        };
        for (global, known) in ast.globals.iter().zip(&self.model.declarations.globals) {
            let inferred = ast.specifier_of(global.ty).strengthened;
            if let Some(&(ty, _)) = known.done() {
                add_fact(None, Fact { span: global.name.span, ty, inferred, field: None });
            }
        }
        for (instance, body) in self.bodies() {
            let function = instance.map(|id| &ast.functions[self.model.instances[id].function]);
            let (whole, is_own) = (instance.map(|id| self.with_defaults(id)), self.own_text(function));
            self.facts_in(body, function).filter(|it| is_own(it.span)).for_each(|fact| add_fact(whole, fact));
            let own = function.zip(instance).map(|(function, id)| (function.name.span, id));
            let is_kept = |span| is_own(span) && is_wanted(span);
            let reached = |id| self.reached_by(id).into_iter().map(|it| (whole, self.with_defaults(it)));
            for (span, named) in self.names_in(body).chain(own).filter(|&(span, _)| is_kept(span)) {
                findings.named.entry(span).or_default().extend(reached(named));
                findings.dispatched.extend(self.is_dispatcher(named).then_some(span));
            }
            for (&id, list) in body.lists.iter().filter(|&(&id, _)| is_kept(ast.exprs[id].span)) {
                findings.lists.entry(ast.exprs[id].span).or_default().push(list.ty);
            }
            for &(callee, span) in body.calls.iter().filter(|&&(_, span)| is_kept(span)) {
                findings.called.entry(span).or_default().extend(reached(callee));
                findings.dispatched.extend(self.is_dispatcher(callee).then_some(span));
            }
        }
        findings
    }

    /// The instance of the written function that a call comes to once its default arguments are added.
    fn with_defaults(&self, id: InstanceId) -> InstanceId {
        let instance = &self.model.instances[id];
        let function = &self.ast.functions[instance.function];
        let FunctionKind::Shortened { .. } = function.kind else { return id };
        instance
            .body
            .calls
            .iter()
            .find(|(_, span)| *span == function.name.span)
            .map_or(id, |&(whole, _)| whole)
    }

    /// Which places a function's body speaks for. One that adds default arguments repeats the written function's
    /// header, and has only those arguments to itself.
    fn own_text(&self, function: Option<&Function>) -> impl Fn(Span) -> bool + use<> {
        let shortened = function.filter(|it| matches!(it.kind, FunctionKind::Shortened { .. }));
        let defaults: Option<Vec<Span>> = shortened.map(|shortened| {
            let namesakes = self.ast.functions.iter().filter(|it| it.name.span == shortened.name.span);
            namesakes.flat_map(|it| &it.parameters).filter_map(|it| it.default).collect()
        });
        move |span| defaults.as_ref().is_none_or(|defaults| defaults.iter().any(|it| it.contains(span)))
    }

    /// The types of the values and of the locals, and what each `+` that declares no variable has become.
    fn facts_in(&self, body: &Body, function: Option<&Function>) -> impl Iterator<Item = Fact> {
        let ast = self.ast;
        let lambdas = body.exprs.iter().filter_map(|(id, _)| match ast.exprs[id].kind {
            ExprKind::Lambda(lambda) => Some(&ast.lambdas[lambda]),
            _ => None,
        });
        // A capture that `[&]` or `[=]` makes has the place of a use inside the lambda, which speaks for itself.
        let implied: Set<ExprId> = lambdas
            .flat_map(|lambda| {
                let introducer = ast.functions[lambda.function].name.span;
                let values = lambda.captures.iter().filter_map(|capture| capture.value);
                values.filter(move |&value| !introducer.contains(ast.exprs[value].span))
            })
            .collect();
        let values =
            body.exprs.iter().filter(move |(id, _)| !implied.contains(id)).filter_map(|(id, typed)| {
                let field = match ast.exprs[id].kind {
                    ExprKind::Type(_) => return None,
                    ExprKind::Local(local) => body.field_names.get(&local).copied(),
                    _ => None,
                };
                Some(Fact { span: ast.exprs[id].span, ty: typed.ty, inferred: false, field })
            });
        let captures = function.and_then(Function::lambda).map_or(&[][..], |id| &ast.lambdas[id].captures);
        let locals = body.locals.iter().filter_map(move |(id, typed)| {
            let (name, capture) = (ast.locals[id].name, captures.iter().find(|capture| capture.local == id));
            (!self.symbols[name.symbol].is_empty() && capture.is_none_or(|it| it.is_own)).then(|| Fact {
                span: name.span,
                ty: typed.ty,
                inferred: typed.is_inferred || capture.is_some(),
                field: body.field_names.get(&id).copied(),
            })
        });
        let chosen = body.type_names.iter().filter(|&(id, _)| !ast.type_names[id].declares_variable);
        let chosen = chosen.filter(|&(id, _)| ast.specifier_of(id).strengthened).filter_map(|(id, typed)| {
            Some(Fact {
                span: ast.specifier_of(id).type_span,
                ty: typed.chosen?.base,
                inferred: true,
                field: None,
            })
        });
        values.chain(locals).chain(chosen)
    }

    /// Each name of a function that is called or pointed at, and the instance that it stands for there.
    fn names_in(&self, body: &Body) -> impl Iterator<Item = (Span, InstanceId)> {
        let (ast, types) = (self.ast, &self.model.types);
        body.exprs.iter().filter_map(move |(id, _)| {
            let (mut name, instance) = match (&ast.exprs[id].kind, body.callee(id)) {
                (&ExprKind::Call { callee, .. }, Some(instance)) => (callee, instance),
                _ => (id, body.conversions.get(&id)?.function?),
            };
            while let ExprKind::Parenthesised(inner) | ExprKind::Unary(_, inner) = ast.exprs[name].kind {
                name = inner;
            }
            matches!(types.kind(body.exprs.get(name)?.ty), Kind::Bound(_))
                .then_some((ast.exprs[name].span, instance))
        })
    }

    /// The bodies of the globals' initialisers and of the instances in use.
    fn bodies(&self) -> impl Iterator<Item = (Option<InstanceId>, &Body)> {
        let globals = self.model.declarations.global_bodies.iter().flatten().map(|body| (None, &**body));
        globals.chain(self.used_instances().into_iter().map(|id| (Some(id), &*self.model.instances[id].body)))
    }

    /// Inference also tries instances that nothing calls in the end. Those are left out, and so are dispatchers,
    /// which have no text.
    pub(super) fn used_instances(&self) -> Vec<InstanceId> {
        let (instances, declarations) = (&self.model.instances, &self.model.declarations);
        let globals = declarations.global_bodies.iter().flatten();
        let is_plain = |&id: &InstanceId| {
            let signature = declarations.signatures[instances[id].function].done();
            !self.is_dispatcher(id) && signature.is_some_and(|it| !it.is_generic)
        };
        let mut waiting: Vec<InstanceId> = InstanceId::all(instances).filter(is_plain).collect();
        waiting.extend(self.model.exports.functions.iter().map(|it| it.instance));
        waiting.extend(globals.flat_map(|it| &it.calls).map(|&(callee, _)| callee));
        let mut is_used = vec![false; instances.len()];
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut is_used[id], true) {
                waiting.extend(instances[id].body.calls.iter().map(|&(callee, _)| callee));
            }
        }
        InstanceId::all(instances).filter(|&it| is_used[it] && !self.is_dispatcher(it)).collect()
    }

    /// An expression's type in each instance. With no instance, what the declarations promise.
    pub(super) fn types_of(&mut self, expr: ExprId, findings: &Findings) -> Vec<TypeId> {
        let facts = findings.facts.get(&self.ast.exprs[expr].span).into_iter().flatten();
        let mut types: Vec<TypeId> = facts.map(|(_, fact)| self.model.types.bare(fact.ty)).collect();
        types.sort_unstable();
        types.dedup();
        if types.is_empty() { self.promised(expr).into_iter().collect() } else { types }
    }

    /// The enum that a written type names.
    pub(super) fn enum_written_at(&mut self, id: TypeNameId) -> Option<EnumId> {
        let ty = match self.ast.specifier_of(id).base {
            Base::Enum(local) => return Some(local),
            Base::LocalTypedef(local) => return self.enum_written_at(self.ast.locals[local].ty),
            _ => self.written_type(id)?,
        };
        if let Kind::Enum(id) = self.model.types.kind(ty) { Some(id) } else { None }
    }

    /// What `->` or `[]` reaches.
    pub(super) fn target_of(&self, ty: TypeId) -> Option<TypeId> {
        match self.model.types.kind(ty) {
            Kind::Pointer(to) | Kind::Array(to, _) => Some(self.model.types.bare(to)),
            _ => None,
        }
    }

    fn promised(&mut self, expr: ExprId) -> Option<TypeId> {
        let ty = match self.ast.exprs[expr].kind {
            ExprKind::Parenthesised(inner) => self.promised(inner)?,
            ExprKind::Local(local) => {
                let (ty, initialiser) = self.declaration_of_local(local)?;
                match self.written_type(ty)? {
                    Types::ANY => self.promised(initialiser.filter(|&it| it < expr)?)?,
                    ty => ty,
                }
            }
            ExprKind::Name(symbol) => match *self.values_named(symbol, self.ast.exprs[expr].span).first()? {
                ValueEntry::Global(id) => self.model.declarations.globals[id].done()?.0,
                _ => return None,
            },
            ExprKind::Field { of, name, arrow } => {
                let owner = self.promised(of)?;
                let record =
                    self.model.types.as_record(if arrow { self.target_of(owner)? } else { owner })?;
                self.model.types.member(record, name.symbol)?.ty
            }
            ExprKind::Index([pointer, _]) | ExprKind::Unary(Unary::Dereference, pointer) => {
                let pointer = self.promised(pointer)?;
                self.target_of(pointer)?
            }
            ExprKind::Cast { ty, .. } | ExprKind::Literal { ty, .. } => self.written_type(ty)?,
            ExprKind::Call { callee, .. } => {
                let Expr { kind: ExprKind::Name(symbol), span } = self.ast.exprs[callee] else { return None };
                let [ValueEntry::Function(only)] = self.values_named(symbol, span)[..] else { return None };
                self.model.declarations.signatures[only].done()?.result.ty
            }
            _ => return None,
        };
        Some(self.model.types.bare(ty))
    }

    /// Arrays count as pointers, which reach the same.
    pub(super) fn written_type(&mut self, id: TypeNameId) -> Option<TypeId> {
        let name = &self.ast.type_names[id];
        let mut ty = self.model.declarations.bases[name.specifier]?;
        for layer in &name.layers {
            ty = match layer {
                Layer::Pointer(_) | Layer::Array { .. } => self.model.types.pointer(ty),
                Layer::Reference => ty,
                Layer::Function { .. } => return None,
            };
        }
        Some(ty)
    }

    /// The type and the initialiser that a local is declared with.
    pub(super) fn declaration_of_local(&self, local: LocalId) -> Option<(TypeNameId, Option<ExprId>)> {
        let function = self.ast.functions.iter().find(|it| it.locals.contains(&local.0))?;
        if let Some(parameter) = function.parameters.iter().find(|it| it.local == Some(local)) {
            return Some((parameter.ty, None));
        }
        let is_sought = |variable: &Variable| variable.local == Some(local);
        let mut variables = self.statements_in(function).flat_map(|statement| match &statement.kind {
            StatementKind::Declaration(all) | StatementKind::Typedef(all) => &all[..],
            StatementKind::Range { element, .. } => std::slice::from_ref(&**element),
            StatementKind::Fields { rounds, .. } => {
                rounds.iter().map(|it| &it.variables[..]).find(|it| it.iter().any(is_sought)).unwrap_or(&[])
            }
            _ => &[],
        });
        variables.find(|it| is_sought(it)).map(|it| (it.ty, it.initialiser))
    }

    /// A function's statements stand just before its body in the table.
    pub(super) fn statements_in<'s>(&'s self, function: &'s Function) -> impl Iterator<Item = &'s Statement> {
        let before = &self.ast.statements[..function.body.map_or(0, |it| it.0 as usize + 1)];
        before.iter().rev().take_while(|it| function.span.contains(it.span))
    }

    pub(super) fn show_instance(&self, id: InstanceId) -> String {
        let (instance, types) = (&self.model.instances[id], &self.model.types);
        if self.ast.functions[instance.function].lambda().is_some() {
            return self.show_lambda_instance(id);
        }
        let parameters: Vec<String> = instance.parameters.iter().map(|&it| types.show(it)).collect();
        let name = &self.symbols[self.ast.functions[instance.function].name.symbol];
        let result = instance.result.filter(|&it| it != Types::ERROR).unwrap_or(Types::ANY);
        format!("{} {name}({})", types.show(result), parameters.join(", "))
    }
}
