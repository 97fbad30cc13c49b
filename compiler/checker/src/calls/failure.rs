//! Why a call has no definition to go to.

use super::{Calls, Selection, holes};
use crate::overloads::Position;
use crate::types::{Kind, OverloadsId, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

/// A message lists no more definitions than this.
const LISTED: usize = 4;

pub fn counted(arguments: usize) -> String {
    format!("{arguments} argument{}", if arguments == 1 { "" } else { "s" })
}

impl Calls<'_, '_> {
    pub fn call_failure(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        failure: &Selection,
        span: Span,
    ) -> Diagnostic {
        let arguments = &*self.session.types.wholes(arguments);
        match failure {
            Selection::Ambiguous(rivals) => self.ambiguous_call(set, arguments, rivals, span),
            &Selection::Irrelevant(at, ty) => self.session.not_relevant(ty, arguments[at].span),
            Selection::Member(members) => super::dispatch::failure(self, set, arguments, members, span),
            Selection::Undispatchable(why) => Diagnostic { span: Some(span), ..Diagnostic::clone(why) },
            _ => holes::failure(self, set, arguments, span)
                .unwrap_or_else(|| self.no_definition(set, arguments, span)),
        }
    }

    pub fn takes(&mut self, function: FunctionId, count: usize) -> bool {
        self.session.declarer().signature(function).takes(count)
    }

    pub(super) fn show_call(&mut self, set: OverloadsId, arguments: &[Value]) -> String {
        let shown: Vec<String> = arguments.iter().map(|it| self.show_argument(it)).collect();
        format!("{}({})", self.session.types.overload_names[set], shown.join(", "))
    }

    fn show_argument(&mut self, argument: &Value) -> String {
        let ty = argument.weakened.unwrap_or_else(|| self.session.types.decayed_type(argument));
        if ty == Types::ERROR { "_".into() } else { self.session.types.show(ty) }
    }

    fn ambiguous_call(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        rivals: &[FunctionId],
        span: Span,
    ) -> Diagnostic {
        let call = if arguments.is_empty() {
            self.session.types.overload_names[set].clone()
        } else {
            self.show_call(set, arguments)
        };
        let mut diagnostic =
            Diagnostic::new(Code::AmbiguousCall, span, format!("the call `{call}` is ambiguous"))
                .label("no definition is the strongest");
        diagnostic = self.with_listed(diagnostic, rivals, "rival");
        let given: Vec<TypeId> = arguments.iter().map(|it| it.ty).collect();
        if let Some(help) = rivals.iter().find_map(|&it| self.lookalike(it, &given)) {
            diagnostic = diagnostic.help(help);
        }
        match arguments.iter().find(|it| it.ty == Types::FOREIGN_VALUE) {
            Some(foreign) => diagnostic.help(format!(
                "{} is foreign, so it cannot choose an overload: cast it",
                self.sources.quote(foreign.span)
            )),
            None if arguments.is_empty() => diagnostic.help("cast the result to the type that is meant"),
            None => diagnostic.help(format!(
                "define `{}` to settle it",
                self.settling_signature(set, arguments, rivals, rivals)
            )),
        }
    }

    /// What to write, if a `+` of the user's function takes a struct that is no kin of the declared one.
    pub fn lookalike(&mut self, function: FunctionId, given: &[TypeId]) -> Option<String> {
        let signature = self.session.declarer().signature(function);
        signature.parameters.iter().zip(given).filter(|(it, _)| it.strengthened).find_map(|(parameter, &given)| {
            let (mut wanted, mut given) = (parameter.ty, self.session.types.whole(self.session.types.bare(given)));
            while let (Some(a), Some(b)) = (self.session.types.pointee(wanted), self.session.types.pointee(given)) {
                (wanted, given) = (self.session.types.bare(a), self.session.types.bare(b));
            }
            let is_own = self.sources.origin(self.session.types.generic_of(self.session.types.as_record(wanted)?).span) == Origin::User;
            (is_own && self.session.types.kinship(given, wanted) == u32::MAX).then(|| {
                let (wanted, given) = (self.session.types.show(wanted), self.session.types.show(given));
                format!("{given} is taken for {wanted} only by its fields: if that is not meant, make {wanted} `distinct`")
            })
        })
    }

    /// At each position, the rivals' strongest parameter if they have one, or else the argument's own type.
    /// The result is the one that all of `models` have.
    pub(super) fn settling_signature(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        rivals: &[FunctionId],
        models: &[FunctionId],
    ) -> String {
        let mut shown = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let ty = argument.weakened.unwrap_or_else(|| self.session.types.decayed_type(argument));
            let all: Vec<Position> = rivals
                .iter()
                .filter_map(|&it| self.session.declarer().signature(it).parameters.get(at).copied())
                .collect();
            let strongest = all.iter().find(|own| {
                self.session.subsumes(own.ty, ty)
                    && all.iter().all(|it| {
                        (it.ty == own.ty && (it.is_open() || !own.is_open()))
                            || (self.session.subsumes(it.ty, own.ty) && !self.session.subsumes(own.ty, it.ty))
                    })
            });
            let strengthened = self.session.types.as_record(ty).is_some();
            let changes = |&it: &FunctionId| {
                let signature = self.session.declarer().signature(it);
                signature.parameters.get(at).is_some_and(|it| it.passing == Passing::Reference)
            };
            let ty = match !models.is_empty() && models.iter().all(changes) {
                true => self.session.types.intern(Kind::Reference(ty)),
                false => ty,
            };
            let own = Position::new(&self.session.types, ty, strengthened, false);
            shown.push(self.show_position(strongest.unwrap_or(&own)));
        }
        let results: Vec<Position> =
            models.iter().map(|&it| self.session.declarer().signature(it).result).collect();
        let result = match results.first() {
            Some(first) if results.iter().all(|it| !it.is_open() && it.declared == first.declared) => {
                self.show_position(first)
            }
            _ => "any+".into(),
        };
        format!("{result} {}({})", self.session.types.overload_names[set], shown.join(", "))
    }

    pub(super) fn with_listed(
        &mut self,
        mut diagnostic: Diagnostic,
        functions: &[FunctionId],
        what: &str,
    ) -> Diagnostic {
        for &function in functions.iter().take(LISTED) {
            let (text, span) = (
                format!("{what}: `{}`", self.show_function(function)),
                self.ast.functions[function].name.span,
            );
            diagnostic = match self.sources.origin(span) {
                Origin::User => diagnostic.note_at(span, text),
                _ => diagnostic.note(text),
            };
        }
        match functions.len().checked_sub(LISTED) {
            Some(more @ 1..) => diagnostic.note(format!("and {more} more")),
            _ => diagnostic,
        }
    }

    fn no_definition(&mut self, set: OverloadsId, arguments: &[Value], span: Span) -> Diagnostic {
        let (definitions, name) = (self.definitions(set), self.session.types.overload_names[set].clone());
        let all: Vec<FunctionId> = definitions.all.iter().map(|(id, _)| *id).collect();
        let mut near: Vec<FunctionId> =
            all.iter().copied().filter(|&it| self.takes(it, arguments.len())).collect();
        let (symbol, _) = self.session.names.sets[set];
        let namesakes = self.session.declarer().namesakes(symbol);
        let prototype = namesakes
            .iter()
            .copied()
            .find(|&it| self.takes(it, arguments.len()) && self.session.declarer().is_protocol_prototype(it));
        if near.is_empty() && prototype.is_none() {
            if let Some(&declared) = namesakes.iter().find(|&&it| self.takes(it, arguments.len())) {
                return self.not_defined(declared, span);
            }
            let message = format!("no definition of `{name}` takes {}", counted(arguments.len()));
            return self.with_listed(Diagnostic::new(Code::NoDefinition, span, message), &all, "defined");
        }
        // The definitions that refuse the fewest arguments, and among them those that could have taken them.
        let mut scored = Vec::new();
        for &function in &near {
            let refused = self.refusals(function, arguments);
            let is_hopeless =
                !refused.iter().any(|&(at, parameter)| self.resembles(&parameter, &arguments[at]));
            scored.push(((is_hopeless, refused.len()), function, refused));
        }
        scored.sort_by_key(|it| (it.0, self.sources.origin(self.ast.functions[it.1].span) != Origin::User));
        near = scored.iter().map(|it| it.1).collect();
        if let Some(((is_hopeless, _), function, refused)) = scored.first()
            && (near.len() == 1 && prototype.is_none() || !is_hopeless)
            && let Some(&(at, parameter)) = refused.first()
        {
            let diagnostic =
                self.refused_argument((*function, at), &parameter, &arguments[at], near.len() > 1);
            // Beside other overloads, the protocol is only one way to be accepted.
            if near.len() > 1
                && prototype.is_none()
                && self.session.types.is_abstract(parameter.ty)
                && diagnostic.code == Code::NotSubsumed
            {
                return diagnostic
                    .help(format!("or define `{}`", self.settling_signature(set, arguments, &[], &near)));
            }
            return diagnostic;
        }
        let call = self.show_call(set, arguments);
        let diagnostic = Diagnostic::new(Code::NoDefinition, span, format!("no definition accepts `{call}`"));
        if let Some(foreign) = arguments.iter().find(|it| it.ty == Types::FOREIGN_VALUE) {
            return diagnostic.help(format!(
                "{} is foreign, so it cannot settle a `+`: cast it",
                self.sources.quote(foreign.span)
            ));
        }
        match prototype {
            Some(prototype) => self.missing_operation(diagnostic, prototype, arguments),
            None => {
                let diagnostic = self.with_listed(diagnostic, &near, "defined");
                let nearest = scored.first().and_then(|it| it.2.first()).filter(|(_, it)| {
                    it.strengthened && self.sources.origin(self.ast.functions[near[0]].span) == Origin::User
                });
                let Some(&(at, parameter)) = nearest else { return diagnostic };
                let given = self.session.types.decayed_type(&arguments[at]);
                let diagnostic = diagnostic.note(format!(
                    "{} does not subsume {}",
                    self.session.types.show(parameter.ty),
                    self.session.types.show(given)
                ));
                self.session.with_cause(diagnostic, parameter.ty, given)
            }
        }
    }

    fn not_defined(&mut self, prototype: FunctionId, span: Span) -> Diagnostic {
        let function = &self.ast.functions[prototype];
        let name = &self.symbols[function.name.symbol];
        if function.body.is_some() {
            return Diagnostic::new(Code::NoDefinition, span, format!("`{name}` is not visible here"))
                .note_at(function.name.span, "it is `static`, so it is private to its file");
        }
        Diagnostic::new(Code::NoDefinition, span, format!("`{name}` is declared, but not defined"))
            .note_at(function.name.span, "its prototype")
            .help("define it, or write `extern \"C\"` before the prototype if Rust, C or C++ supplies it")
    }

    /// A protocol operation that has no definition for these arguments.
    fn missing_operation(
        &mut self,
        diagnostic: Diagnostic,
        prototype: FunctionId,
        arguments: &[Value],
    ) -> Diagnostic {
        let signature = self.session.declarer().signature(prototype);
        for (parameter, argument) in
            signature.parameters.iter().zip(arguments).filter(|(_, it)| !it.is_open())
        {
            let given = self.session.types.decayed_type(argument);
            if self.session.types.is_abstract(parameter.ty) && !self.session.subsumes(parameter.ty, given) {
                return self.session.with_cause(diagnostic, parameter.ty, given);
            }
        }
        diagnostic.help("each argument meets the protocol, but no definition takes them together")
    }

    fn refusals(&mut self, function: FunctionId, arguments: &[Value]) -> Vec<(usize, Position)> {
        let signature = self.session.declarer().signature(function);
        let pairs = signature.parameters.iter().zip(arguments).enumerate();
        pairs
            .filter(|(_, (it, given))| self.chooser_for(&[**it], &[**given]).accept(it, given).is_none())
            .map(|(at, (it, _))| (at, *it))
            .collect()
    }

    /// Whether the argument looks meant for the parameter: that is a protocol, or has the argument's shape.
    fn resembles(&mut self, parameter: &Position, argument: &Value) -> bool {
        let (mut wanted, mut given) = (parameter.ty, self.session.types.decayed_type(argument));
        while let (Some(a), Some(b)) = (self.session.types.pointee(wanted), self.session.types.pointee(given))
        {
            (wanted, given) = (self.session.types.bare(a), self.session.types.bare(b));
        }
        match (self.session.types.kind(wanted), self.session.types.kind(given)) {
            (Kind::Abstract(_), _) => true,
            (Kind::Record(wanted), Kind::Record(given)) => {
                let marks = &self.session.types.generic_of(given).marks;
                self.session.types.generic_of(wanted).marks.iter().all(|it| marks.contains(it))
                    && self
                        .session
                        .types
                        .members(wanted)
                        .iter()
                        .filter_map(|it| it.name)
                        .all(|it| self.session.types.member(given, it).is_some())
            }
            _ => false,
        }
    }

    /// A hole of the container or pointer `wanted`, and what `given` has there that does not meet it.
    fn refused_element(&mut self, wanted: TypeId, given: TypeId) -> Option<(TypeId, TypeId)> {
        let (mut waiting, mut seen) = (vec![(wanted, given)], Set::default());
        while let Some((weaker, stronger)) = waiting.pop() {
            let (weaker, stronger) = (self.session.types.bare(weaker), self.session.types.bare(stronger));
            match (self.session.types.kind(weaker), self.session.types.kind(stronger)) {
                _ if !seen.insert((weaker, stronger)) || self.session.subsumes(weaker, stronger) => {}
                (Kind::Abstract(_), _) => return Some((weaker, stronger)).filter(|_| weaker != wanted),
                (Kind::Pointer(a), Kind::Pointer(b)) => waiting.push((a, b)),
                (Kind::Record(a), Kind::Record(b)) => {
                    for field in self.session.types.members(a).iter().rev() {
                        waiting.push((field.ty, self.session.types.member(b, field.name?)?.ty));
                    }
                }
                _ => return None,
            }
        }
        None
    }

    fn refused_argument(
        &mut self,
        (function, position): (FunctionId, usize),
        parameter: &Position,
        argument: &Value,
        has_others: bool,
    ) -> Diagnostic {
        let (name, callee) =
            (self.ast.functions[function].name, self.ast.functions[function].mention(self.symbols));
        let given = argument.weakened.unwrap_or_else(|| self.session.types.decayed_type(argument));
        let takes = format!("{callee} takes {}", self.show_position(parameter));
        let in_library = self.sources.origin(name.span) == Origin::Library;
        if let Some((hole, element)) = in_library.then(|| self.refused_element(parameter.ty, given)).flatten()
        {
            let protocol = self.session.declarer().public_name_for(hole, element);
            let label = format!("{callee} needs this of the elements of {}", self.session.types.show(given));
            return self.session.not_subsumed(argument.span, protocol, element).label(label);
        }
        let diagnostic = if in_library
            && self.session.types.as_record(parameter.ty).is_some()
            && !self.resembles(parameter, argument)
        {
            let message = format!("{callee} is not defined for {}", self.session.types.show(given));
            Diagnostic::new(Code::NoDefinition, argument.span, message)
        } else if given == Types::FOREIGN_VALUE {
            let message =
                format!("{} is foreign, so it cannot settle a `+`", self.sources.quote(argument.span));
            Diagnostic::new(Code::Foreign, argument.span, message).help("cast it to the type that it has")
        } else if given == Types::BRACES {
            Diagnostic::new(Code::Ambiguous, argument.span, "the type of these braces is ambiguous")
                .help("write it before them, as in `(Point){1, 2}`")
        } else if parameter.strengthened
            && given != Types::VOID
            && !self.session.subsumes(parameter.ty, given)
        {
            self.session.not_subsumed(argument.span, parameter.ty, given)
        } else if given != Types::VOID
            && self.session.subsumes(parameter.ty, given)
            && self.sources.origin(name.span) == Origin::User
        {
            let wanted = self.session.types.show(parameter.ty);
            let message = format!(
                "{} is not {wanted}, and subsumption is no conversion",
                self.session.types.show(given)
            );
            let with_plus = self.show_position(&Position { strengthened: true, ..*parameter });
            let diagnostic = Diagnostic::new(Code::Mismatch, argument.span, message)
                .note_at(name.span, format!("this definition has no `+`, so it takes exactly {wanted}"))
                .help(format!("write `{with_plus}` there"));
            let written = self.ast.functions[function].parameters.get(position);
            let spans = written.map(|it| self.ast.specifier_of(it.ty).type_span).into_iter();
            spans.fold(diagnostic, |diagnostic, span| {
                diagnostic.fix_at(span, format!("{}+", self.sources.text(span)))
            })
        } else {
            self.mismatch(
                &Value { ty: argument.weakened.unwrap_or(argument.ty), ..*argument },
                parameter.declared,
            )
        };
        diagnostic.label(if has_others { format!("the nearest {takes}") } else { takes })
    }

    /// The header as MOOT source, for a message.
    pub fn show_function(&mut self, id: FunctionId) -> String {
        let (function, signature) = (&self.ast.functions[id], self.session.declarer().signature(id));
        let mut parameters: Vec<String> =
            signature.parameters.iter().map(|it| self.show_position(it)).collect();
        parameters.drain(..usize::from(function.lambda().is_some()));
        parameters.extend(function.variadic.then(|| "...".into()));
        let name = match function.lambda() {
            Some(_) => self.sources.text(function.name.span),
            None => &self.symbols[function.name.symbol],
        };
        format!("{name}({})", parameters.join(", "))
    }

    fn show_position(&mut self, position: &Position) -> String {
        if position.binds || (position.tied && position.holes != 0) {
            return self.session.types.show(position.declared);
        } else if position.tied {
            return "typeof(...)".into();
        }
        let ty = position.declared;
        let ty = if position.strengthened { self.session.types.intern(Kind::Strengthened(ty)) } else { ty };
        self.session.types.show(ty)
    }
}
