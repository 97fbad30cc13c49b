//! What the bindings do about the checker's review of an export: mend the call, or warn.

use super::Writer;
use crate::bindings::{Function, Type};
use moot_checker::effects::{Hazard, Returned, Source};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

/// The words for one hazard.
struct Wording {
    /// What the function does.
    deed: String,
    /// What comes of that in Rust.
    harm: &'static str,
    fix: String,
}

impl Writer<'_> {
    /// Whether a safe function passes a clone of the argument, since the callee takes its value over.
    pub(super) fn clones_argument(&self, function: &Function, position: usize) -> bool {
        let ty = function.parameters[position].ty.referent();
        self.reviews[&function.export].taken.contains(&position)
            && !self.interface.is_copy(ty)
            && self.interface.is_clone(ty)
    }

    /// The body of a safe function, with a clone where the result that `call` gives is not the caller's own.
    pub(super) fn owning_result(&self, function: &Function, call: String) -> String {
        let clone = match self.reviews[&function.export].returned {
            _ if !self.interface.is_clone(&function.result) => return call,
            Returned::Own => return call,
            Returned::Copy(..) => "@Clone::clone(&*@ManuallyDrop::new(moot_result))",
            Returned::Loan(..) => "@Clone::clone(&moot_result)",
        };
        format!("let moot_result = {{\n        {}\n    }};\n    {clone}", call.replace('\n', "\n    "))
    }

    /// All that no clone mends. An `unsafe` function makes none.
    fn hazards(&self, function: &Function, is_safe: bool) -> Vec<(Hazard, Span)> {
        let review = &self.reviews[&function.export];
        let mut hazards = review.hazards.clone();
        match review.returned {
            _ if is_safe && self.interface.is_clone(&function.result) => {}
            Returned::Own => {}
            Returned::Copy(source, span) => hazards.push((Hazard::Duplicates(source), span)),
            Returned::Loan(position, span) => hazards.push((Hazard::Keeps(position), span)),
        }
        for &position in &review.taken {
            let is_plain = self.interface.is_copy(function.parameters[position].ty.referent());
            if !(is_plain || (is_safe && self.clones_argument(function, position))) {
                hazards.push((Hazard::Duplicates(Source::Parameter(position)), function.span));
            }
        }
        hazards
    }

    /// The lines for the documentation of an `unsafe` function.
    pub(super) fn hazard_lines(&self, function: &Function) -> Vec<String> {
        let words =
            self.hazards(function, false).into_iter().map(|(hazard, _)| self.wording(function, hazard));
        words.map(|Wording { deed, harm, .. }| format!("It {deed}, and {harm}.")).collect()
    }

    /// Warns of a function that safe Rust can call. Many operations of types may share one cause, which is told once.
    pub(super) fn warn_of_hazards(&mut self, function: &Function) {
        for (hazard, cause) in self.hazards(function, true) {
            if function.is_operation() {
                if self.told.contains(&(hazard, cause)) {
                    continue;
                }
                self.told.push((hazard, cause));
            }
            let Wording { deed, harm, fix } = self.wording(function, hazard);
            let subject = match function.owner.map(|owner| &self.interface.types[owner].name) {
                Some(owner) => format!(
                    "`{}` of `{owner}`",
                    function.name.strip_prefix(&format!("{owner}_")).unwrap_or(&function.name)
                ),
                None => format!("`{}`", function.name),
            };
            let message = format!("safe Rust can call {subject}, which {deed}");
            let mut warning = Diagnostic::new(Code::Unsound, function.span, message).label(harm);
            if cause != function.span && self.program.sources.origin(cause) == Origin::User {
                warning = warning.note_at(cause, "that happens here");
            }
            self.refusals.push(warning.help(fix).help(if function.is_operation() {
                "if this does no harm, mark the function that does it `[[moot_trusted]]`"
            } else {
                "or mark the export `[[moot_unsafe]]`, or `[[moot_trusted]]` if this does no harm"
            }));
        }
    }

    fn wording(&self, function: &Function, hazard: Hazard) -> Wording {
        let parameter = |position: usize| &function.parameters[position].name;
        let text = |name| self.program.sources.text(name);
        let (deed, harm, fix) = match hazard {
            Hazard::WritesGlobal(name) => (
                format!("changes the variable `{}`", text(name)),
                "another thread may be using that",
                if self.program.sources.origin(name) == Origin::User {
                    format!(
                        "pass the state as an argument, make `{0}` `thread_local`, or guard it with a lock and mark `{0}` `[[moot_trusted]]`",
                        text(name)
                    )
                } else {
                    "change it only before other threads start".into()
                },
            ),
            Hazard::UsesState(name) => (
                format!("calls `{}`", &self.program.symbols[name]),
                "that changes a variable which all threads share",
                "call a function that keeps no state, such as `strtok_r` or `localtime_r`".into(),
            ),
            Hazard::WritesShared(position) => (
                format!("changes `{}` or what that holds", parameter(position)),
                "Rust may hold references into it meanwhile",
                match function.parameters[position].ty {
                    Type::Reference { .. } | Type::Pointer { .. } => {
                        format!("take `{}` without `const`", parameter(position))
                    }
                    _ => "take a view whose elements are not `const`".into(),
                },
            ),
            Hazard::Duplicates(source) => (
                format!(
                    "makes a second owner of what `{}` owns",
                    match source {
                        Source::Parameter(position) => parameter(position),
                        Source::Global(name) => text(name),
                    }
                ),
                "both will be dropped",
                "copy the value with `clone`, and define that if its type has none".into(),
            ),
            Hazard::Keeps(position) => (
                format!("keeps a pointer into `{}`", parameter(position)),
                "that is only lent for the call",
                "keep a copy of what it points at".into(),
            ),
            Hazard::PointsIntoItself(position) => (
                format!("makes `{}` point to itself", parameter(position)),
                "Rust moves values without telling them",
                "keep an index in place of the pointer".into(),
            ),
            Hazard::Dangles => (
                "gives out a pointer to one of its own variables".into(),
                "the variable ends with the call",
                "if a struct points into itself, keep an index in place of the pointer".into(),
            ),
            Hazard::LendsGlobal(name) => (
                format!("returns a reference to the variable `{}`", text(name)),
                "Rust takes that for a part of an argument",
                "return the value".into(),
            ),
        };
        Wording { deed, harm, fix }
    }
}
