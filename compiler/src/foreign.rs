//! Types a program that has headers. That may take several rounds: the C++ compiler's answers lead to further
//! questions, and a header's declaration that turns out to be no MOOT is read no more.

use moot_checker::Model;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic, Severity};
use moot_syntax::headers::Answers;
use moot_syntax::limits::QUESTION_ROUNDS;
use moot_syntax::preprocess::{HeaderKind, Sources};
use moot_syntax::source::Host;
use std::sync::Arc;

pub struct Rounds {
    /// `None` if no C++ compiler has read the headers.
    pub answers: Option<Arc<Answers>>,
    /// The headers' declarations that MOOT cannot read, by their place in the digest.
    pub refused: Set<usize>,
    /// Why some questions stay open.
    pub failure: Option<Diagnostic>,
    asked: usize,
}

impl Rounds {
    pub fn new(sources: &Sources, host: &mut dyn Host) -> Self {
        let known =
            sources.reading.as_ref().map(|reading| host.answer(&reading.preface, &[]).unwrap_or_default());
        Self { answers: known.map(Arc::new), refused: Set::default(), failure: None, asked: 0 }
    }

    /// Refuses each of the headers' declarations that has an error. Returns whether any is new.
    pub fn refuse_faulty(&mut self, sources: &Sources, diagnostics: &[Diagnostic]) -> bool {
        let (Some(reading), before) = (&sources.reading, self.refused.len()) else { return false };
        let errors = diagnostics.iter().filter(|it| it.severity() == Severity::Error);
        self.refused.extend(errors.filter_map(|error| reading.selection.declaration_at(error.span?)));
        self.refused.len() > before
    }

    /// Has the open questions answered. Returns whether there is anything new.
    pub fn ask(&mut self, sources: &Sources, model: &Model, host: &mut dyn Host) -> bool {
        let wanted = &model.types.foreigners.wanted;
        let Some(reading) = sources.reading.as_ref().filter(|_| !wanted.is_empty() && self.failure.is_none())
        else {
            return false;
        };
        self.asked += 1;
        let answered = match self.asked {
            ..=QUESTION_ROUNDS => host.answer(&reading.preface, wanted),
            _ => Err(format!("its answers depend on one another in a chain of more than {QUESTION_ROUNDS}")),
        };
        let mut answers = answered.unwrap_or_else(|why| {
            let header = sources.own_headers().find(|header| !matches!(header.kind, HeaderKind::Known(_)));
            let message = "the C++ compiler cannot tell the types of the headers' C++, so those stay foreign";
            let failure = Diagnostic::unplaced(Code::Unread, message).note(why);
            self.failure = Some(Diagnostic { span: header.map(|header| header.span), ..failure });
            self.answers.as_deref().cloned().unwrap_or_default()
        });
        for question in wanted {
            answers.entry(question.key()).or_insert(None);
        }
        self.answers = Some(Arc::new(answers));
        true
    }
}
