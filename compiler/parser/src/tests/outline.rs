//! Writes a syntax tree so that every decision of the front end shows: operators are prefixed and
//! bracketed, locals have a `$`, and types are in `<>` with their layers from the specifier outwards.

use moot_syntax::ast::*;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbols;

pub struct Outline<'a> {
    pub ast: &'a Ast,
    pub symbols: &'a Symbols,
    pub sources: &'a Sources,
}

impl Outline<'_> {
    /// The user's typedefs, records, globals and functions, in order of place.
    pub fn items(&self) -> Vec<String> {
        let ast = self.ast;
        let mut items: Vec<(Span, String)> = Vec::new();
        for it in &ast.typedefs {
            items.push((it.name.span, format!("typedef {}: {}", self.name(it.name), self.ty(it.ty))));
        }
        for it in ast.records.iter().filter(|it| it.body.is_some() && !it.in_function) {
            let fields = join(&it.fields, ", ", |field| {
                let bits = field.bits.map_or(String::new(), |it| format!(" :{}", self.expr(it)));
                format!("{}: {}{bits}", self.name_or_blank(field.name), self.ty(field.ty))
            });
            items.push((it.span, format!("record {} {{{fields}}}", self.name_or_blank(it.name))));
        }
        items.extend(ast.globals.iter().map(|it| (it.name.span, self.variable(it))));
        for it in &ast.functions {
            let body = it.body.map_or(String::new(), |body| format!(" {}", self.statement(body)));
            let parameters = self.parameters(&it.parameters, it.variadic);
            items.push((
                it.name.span,
                format!("{}{parameters}: {}{body}", self.name(it.name), self.ty(it.result)),
            ));
        }
        items.retain(|(span, _)| self.sources.origin(*span) == Origin::User);
        items.sort();
        items.into_iter().map(|(_, text)| text).collect()
    }

    fn name(&self, name: Name) -> &str {
        &self.symbols[name.symbol]
    }

    fn name_or_blank(&self, name: Option<Name>) -> &str {
        name.map_or("_", |it| self.name(it))
    }

    fn variable(&self, it: &Variable) -> String {
        let value = it.initialiser.map_or(String::new(), |value| format!(" = {}", self.expr(value)));
        format!("{}: {}{value}", self.name(it.name), self.ty(it.ty))
    }

    fn parameters(&self, parameters: &[Parameter], variadic: bool) -> String {
        let list =
            join(parameters, ", ", |it| format!("{}: {}", self.name_or_blank(it.name), self.ty(it.ty)));
        format!("({list}{})", if variadic { " ..." } else { "" })
    }

    fn ty(&self, ty: TypeNameId) -> String {
        let layers = join(&self.ast.type_names[ty].layers, "", |layer| match layer {
            Layer::Pointer(qualifiers) => format!("*{}", qualifiers.words().trim_end()),
            Layer::Reference => "&".into(),
            Layer::Array { length, .. } => format!("[{}]", length.map_or(String::new(), |it| self.expr(it))),
            Layer::Function { parameters, variadic } => self.parameters(parameters, *variadic),
        });
        format!("<{}{layers}>", self.specifier(self.ast.type_names[ty].specifier))
    }

    fn specifier(&self, id: SpecifierId) -> String {
        let specifier = &self.ast.specifiers[id];
        let base = match &specifier.base {
            Base::Error => "ERROR".into(),
            Base::Primitive(it) => format!("{it:?}"),
            Base::Complex(it) => format!("complex {it:?}"),
            Base::Any => "any".into(),
            Base::Name(name) => self.name(*name).into(),
            Base::Tag(name) => format!("tag {}", self.name(*name)),
            Base::Record(it) => format!("record {}", self.name_or_blank(self.ast.records[*it].name)),
            Base::Enum(it) => format!("enum {}", self.name_or_blank(self.ast.enums[*it].name)),
            Base::LocalTypedef(it) => format!("${}", self.name(self.ast.locals[*it].name)),
            Base::Typeof(it) => format!("typeof({})", self.expr(*it)),
            Base::Instance { generic, replacements } => {
                let replacements = join(replacements, ", ", |it| {
                    self.expr(it.with)
                        + &it.replaces.map_or(String::new(), |it| format!(" for {}", self.specifier(it)))
                });
                format!("{}{{{replacements}}}", self.name(*generic))
            }
            Base::Foreign(arguments) => self.list("foreign", arguments),
        };
        format!("{}{base}{}", specifier.qualifiers.words(), if specifier.strengthened { "+" } else { "" })
    }

    pub fn statement(&self, id: StatementId) -> String {
        let expr = |it: &Option<ExprId>| it.map_or("_".into(), |it| self.expr(it));
        let statement = |it: &Option<StatementId>| it.map_or("_".into(), |it| self.statement(it));
        match &self.ast.statements[id].kind {
            StatementKind::Empty | StatementKind::Dropped => "_".into(),
            StatementKind::Block(statements) => {
                format!("{{{}}}", join(statements, "; ", |it| self.statement(*it)))
            }
            StatementKind::Expression(it) => self.expr(*it),
            StatementKind::Declaration(all) => join(all, ", ", |it| self.variable(it)),
            StatementKind::Typedef(all) => format!("typedef {}", join(all, ", ", |it| self.variable(it))),
            StatementKind::Assertion(it) => format!("assert {}", self.expr(it.condition)),
            StatementKind::Fields { subjects, rounds } => {
                format!("(fields {} {})", self.list("of", subjects), self.statement(rounds[0].body))
            }
            StatementKind::If { condition, then, otherwise, .. } => {
                format!("if({}, {}, {})", self.expr(*condition), self.statement(*then), statement(otherwise))
            }
            StatementKind::Loop { kind, start, condition, step, body } => {
                format!(
                    "{kind:?}({}, {}, {}, {})",
                    statement(start),
                    expr(condition),
                    expr(step),
                    self.statement(*body)
                )
            }
            StatementKind::Range { element, container, body, .. } => {
                format!(
                    "each({}, {}, {})",
                    self.variable(element),
                    self.expr(*container),
                    self.statement(*body)
                )
            }
            StatementKind::Switch { value, body } => {
                format!("switch({}, {})", self.expr(*value), self.statement(*body))
            }
            StatementKind::Labelled { label, body } => {
                let head = match *label {
                    Label::Case { first, last } => {
                        self.list("case", &Vec::from_iter([first].into_iter().chain(last)))
                    }
                    Label::Default => "(default)".into(),
                    Label::Named => "(label)".into(),
                    Label::Attribute => "(attribute)".into(),
                };
                format!("{head} {}", statement(body))
            }
            StatementKind::Return(value) => format!("return {}", expr(value)),
            StatementKind::Jump { kind, to } => {
                let text = &self.sources.expanded[self.ast.statements[id].span.file].text[*to as usize..];
                format!("{kind:?} to `{}`", text.split_whitespace().next().unwrap_or_default())
            }
            StatementKind::ComputedGoto(address) => self.list("goto", &[*address]),
            StatementKind::Defer { body, .. } => format!("defer {}", self.statement(*body)),
            StatementKind::Foreign { operands, body } => {
                format!("{} {}", self.list("foreign", operands), statement(body))
            }
        }
    }

    fn list(&self, head: &str, operands: &[ExprId]) -> String {
        format!("({head}{})", join(operands, "", |it| format!(" {}", self.expr(*it))))
    }

    fn expr(&self, id: ExprId) -> String {
        match &self.ast.exprs[id].kind {
            ExprKind::LabelAddress => "label".into(),
            ExprKind::Error => "ERROR".into(),
            ExprKind::Integer(it) => it.value.to_string(),
            ExprKind::Floating(_)
            | ExprKind::Character(_)
            | ExprKind::Bool(_)
            | ExprKind::Null
            | ExprKind::Text { .. } => self.sources.text(self.ast.exprs[id].span).into(),
            ExprKind::Local(it) => format!("${}", self.name(self.ast.locals[*it].name)),
            ExprKind::Enumerator(it) => format!("${}", self.name(self.ast.enumerators[*it].name)),
            ExprKind::Name(it) => self.symbols[*it].into(),
            ExprKind::Specialised { member, arguments } => self.list(&self.expr(*member), arguments),
            ExprKind::Foreign(arguments) => self.list("foreign", arguments),
            ExprKind::Type(ty) => self.ty(*ty),
            ExprKind::Parenthesised(inner) => self.expr(*inner),
            ExprKind::Unary(it, operand) if it.is_postfix() => {
                format!("({} {})", self.expr(*operand), it.text())
            }
            ExprKind::Unary(it, operand) => self.list(it.text(), &[*operand]),
            ExprKind::Binary(it, operands) => self.list(it.text(), operands),
            ExprKind::Assign(it, operands) => {
                self.list(&format!("{}=", it.map_or("", |it| it.text())), operands)
            }
            ExprKind::Conditional(operands) => self.list("?", operands),
            ExprKind::Comma(operands) => self.list(",", operands),
            ExprKind::Call { callee, arguments } => {
                self.list(&format!("call {}", self.expr(*callee)), arguments)
            }
            ExprKind::Index(operands) => self.list("[]", operands),
            ExprKind::Field { of, name, arrow } => {
                format!("{}{}{}", self.expr(*of), if *arrow { "->" } else { "." }, self.name(*name))
            }
            ExprKind::Cast { kind, ty, value } => {
                self.list(&format!("{} {}", kind.name().unwrap_or("cast"), self.ty(*ty)), &[*value])
            }
            ExprKind::Construct { ty, arguments } => self.list(
                &format!("make{}", ty.map_or(String::new(), |it| format!(" {}", self.ty(it)))),
                arguments,
            ),
            ExprKind::Literal { ty, braces } => self.ty(*ty) + &self.expr(*braces),
            ExprKind::Weaken { to, value } => self.list(&format!("weaken {}", self.ty(*to)), &[*value]),
            ExprKind::Size(operand) => self.list("sizeof", &[*operand]),
            ExprKind::Alignment(operand) => self.list("alignof", &[*operand]),
            ExprKind::Braces(elements) => format!("{{{}}}", join(elements, ", ", |it| self.element(it))),
            ExprKind::Block(block) => self.statement(*block),
            ExprKind::Lambda(id) => {
                let captures = &self.ast.lambdas[*id].captures;
                format!("[{}]", join(captures, " ", |it| self.name(self.ast.locals[it.local].name).into()))
            }
            ExprKind::Definition(id) => self.name(self.ast.functions[*id].name).into(),
            ExprKind::Scoped { scope, name } => format!("{}::{}", self.expr(*scope), self.name(*name)),
            ExprKind::Subsumption { operands, negated } => {
                self.list(if *negated { "beside" } else { "below" }, operands)
            }
            ExprKind::Preceded { statement, value } => {
                format!("({} {})", self.statement(*statement), self.expr(*value))
            }
            ExprKind::FieldName(local) => format!("(name ${})", self.name(self.ast.locals[*local].name)),
        }
    }

    fn element(&self, element: &Element) -> String {
        let path = join(&element.designators, "", |it| match *it {
            Designator::Field(name) => format!(".{}", self.name(name)),
            Designator::Index(index) => format!("[{}]", self.expr(index)),
        });
        format!("{path}{}{}", if path.is_empty() { "" } else { " = " }, self.expr(element.value))
    }
}

fn join<T>(items: &[T], separator: &str, write: impl Fn(&T) -> String) -> String {
    items.iter().map(write).collect::<Vec<_>>().join(separator)
}
