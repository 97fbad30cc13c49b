//! Which faults are shown, and in what order.

use super::{Code, Diagnostic, Severity};
use crate::collections::Set;
use crate::limits;

/// Drops repeats and the likely consequences of other faults. Errors come first. Among them, those that
/// kept text from being read lead, since the rest may go when they do; each group is in order of place.
pub fn arrange(diagnostics: &mut Vec<Diagnostic>) {
    let garbles = |it: &&Diagnostic| matches!(it.code, Code::Character | Code::Macro);
    let garbled: Set<_> = diagnostics.iter().filter(garbles).filter_map(|it| Some(it.span?.file)).collect();
    let lacks_file = diagnostics.iter().any(|it| it.code == Code::Unreadable);
    diagnostics.retain(|it| match it.code {
        Code::Syntax | Code::Literal | Code::UnknownName
            if it.span.is_some_and(|span| garbled.contains(&span.file)) =>
        {
            false
        }
        Code::UnknownName => !lacks_file,
        _ => true,
    });
    let is_about_meaning =
        |code| !matches!(code, Code::Unreadable | Code::Character | Code::Syntax | Code::NotMoot);
    diagnostics.sort_by_key(|it| (it.severity(), is_about_meaning(it.code), it.span));
    diagnostics.dedup_by(|a, b| a.span == b.span && a.message == b.message);
    if diagnostics.len() > limits::DIAGNOSTICS {
        // The remark is as grave as the first that it stands for.
        let rest = diagnostics.split_off(limits::DIAGNOSTICS);
        let code = if rest[0].severity() == Severity::Error { Code::Limit } else { rest[0].code };
        diagnostics.push(Diagnostic::unplaced(code, format!("{} more messages are not shown", rest.len())));
    }
}
