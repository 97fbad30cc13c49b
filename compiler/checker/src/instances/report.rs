//! Gathers the faults of the instances that are really used, each with the calls that lead to it.

use super::{InstanceId, Scheduler};
use crate::calls::Caller;
use crate::moves::handovers;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic, Severity};
use moot_syntax::limits::DIAGNOSTICS;
use moot_syntax::source::{Origin, Span};
use std::collections::VecDeque;

/// A longer sequence shows only its two ends.
const LONGEST_SEQUENCE: usize = 6;

/// The instance that calls another, unless a global's initialiser does, and the place of the call.
type Arrival = (Option<InstanceId>, Span);

impl Scheduler<'_, '_> {
    /// `roots` has `main` first, so that a sequence starts there if it can.
    pub fn report(&mut self, roots: &[(InstanceId, Span)], diagnostics: &mut Vec<Diagnostic>) {
        let mut found = std::mem::take(&mut self.session.diagnostics);
        let mut callers: Vec<Option<Arrival>> = vec![None; self.session.instances.all.len()];
        let mut seen = Set::default();
        for &(root, span) in roots {
            let mut waiting = VecDeque::from([(root, (None, span))]);
            while let Some((id, caller)) = waiting.pop_front() {
                if callers[id].is_some() {
                    continue;
                }
                callers[id] = Some(caller);
                let instance = &self.session.instances.all[id];
                let faults = if self.ast.functions[instance.function].damaged {
                    Vec::new()
                } else {
                    [instance.diagnostics.clone(), handovers::check(self.session, id)].concat()
                };
                waiting.extend(instance.body.calls.iter().map(|&(callee, span)| (callee, (Some(id), span))));
                for diagnostic in faults.into_iter().take(DIAGNOSTICS) {
                    let is_inner =
                        diagnostic.span.is_some_and(|it| self.sources.origin(it) == Origin::Library);
                    // These have one cause and one cure, wherever they show.
                    let is_of_a_type = diagnostic.code == Code::Lookalike
                        || diagnostic.code == Code::Private
                        || (diagnostic.code == Code::Ownership
                            && ["the default", "the `"].iter().any(|it| diagnostic.message.starts_with(it)));
                    let key = (if is_of_a_type { None } else { diagnostic.span }, diagnostic.message.clone());
                    if found.len() <= 10 * DIAGNOSTICS && ((is_inner && !is_of_a_type) || seen.insert(key)) {
                        let diagnostic = self.with_sequence(diagnostic, id, &callers);
                        // One error inside the library is enough for each of the user's calls.
                        if !is_inner
                            || diagnostic.severity() == Severity::Warning
                            || seen.insert((diagnostic.span, String::new()))
                        {
                            found.push(diagnostic);
                        }
                    }
                }
            }
        }
        // A program is never accepted with a type left out, even if the fault behind that has gone unreported.
        if found.iter().chain(diagnostics.iter()).all(|it| it.severity() != Severity::Error) {
            let used = self.session.instances.all.iter().zip(&callers).filter(|(_, caller)| caller.is_some());
            found.extend(used.filter_map(|(it, _)| it.abandoned).take(1).map(|span| {
                let message =
                    format!("the type of {} is inconsistent with its uses", self.sources.quote(span));
                Diagnostic::new(Code::Inconsistent, span, message).help("write the type that is meant")
            }));
        }
        if self.session.stopped {
            found.retain(|it| it.code == Code::Limit);
        }
        diagnostics.append(&mut found);
    }

    /// A fault inside the library is the user's call's, and the library's own calls are left out.
    fn with_sequence(
        &mut self,
        mut diagnostic: Diagnostic,
        id: InstanceId,
        callers: &[Option<Arrival>],
    ) -> Diagnostic {
        let sources = self.sources;
        let in_library = |span: Span| sources.origin(span) == Origin::Library;
        let mut sequence = Vec::new();
        let mut next = Some(id);
        while let Some((instance, (caller, span))) = next.and_then(|it| Some((it, callers[it]?))) {
            sequence.push((instance, span));
            next = caller;
        }
        // A fault at a field of an `owning struct` needs no word of the function that drops it.
        while let Some(&(instance, _)) = sequence.first()
            && !diagnostic.span.is_some_and(in_library)
            && in_library(self.ast.functions[self.session.instances.all[instance].function].span)
        {
            sequence.remove(0);
        }
        let users_call = sequence.iter().position(|&(_, span)| !in_library(span));
        if let Some(at) = users_call.filter(|_| diagnostic.span.is_some_and(in_library)) {
            let (instance, span) = sequence[at];
            diagnostic.span = Some(span);
            let is_warning = diagnostic.severity() == Severity::Warning;
            let inner = std::mem::replace(
                &mut diagnostic.label,
                format!("needed by {}", self.session.show_instance(instance)),
            );
            if diagnostic.code == Code::Mismatch && !inner.is_empty() && !inner.contains("`moot_") {
                diagnostic = diagnostic.note(&inner);
            }
            if is_warning && !inner.is_empty() {
                diagnostic.label = inner;
            }
            diagnostic.notes.retain(|note| !note.span.is_some_and(in_library));
            sequence.drain(..=at);
        }
        if !sequence.first().is_some_and(|&(instance, _)| {
            self.session.is_generic(self.session.instances.all[instance].function)
        }) {
            return diagnostic;
        }
        let innermost = &self.session.instances.all[sequence[0].0];
        let (function, parameters) = (innermost.function, innermost.parameters.clone());
        if let Some(help) = self.session.calls(Caller::default()).lookalike(function, &parameters)
            && diagnostic.severity() == Severity::Error
        {
            diagnostic = diagnostic.help(help);
        }
        let what = if diagnostic.severity() == Severity::Error { "type error" } else { "it shows" };
        diagnostic = diagnostic.note(format!("{what} after call sequence:"));
        let (count, half) = (sequence.len(), LONGEST_SEQUENCE / 2);
        for (at, &(instance, span)) in sequence.iter().rev().enumerate() {
            if count <= LONGEST_SEQUENCE + 1 || at < half || at >= count - half {
                let line = format!("{}: {}", at + 1, self.session.show_instance(instance));
                let is_called = callers[instance].is_some_and(|(caller, _)| caller.is_some())
                    || self.session.is_generic(self.session.instances.all[instance].function);
                diagnostic = if is_called && !in_library(span) {
                    diagnostic.note_at(span, line)
                } else {
                    diagnostic.note(line)
                };
            } else if at == half {
                diagnostic = diagnostic.note(format!("... {} more calls ...", count - 2 * half));
            }
        }
        diagnostic
    }
}
