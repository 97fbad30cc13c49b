//! Values that cross a call, where the callee's body tells who is left to drop them.

use crate::body::{Handover, Ownership, Provenance};
use crate::instances::InstanceId;
use crate::session::Session;
use moot_syntax::diagnostics::{Code, Diagnostic};

/// A result is traced through no more calls than this.
const DEPTH: u32 = 8;

/// The warnings for an instance, once all that it calls are typed.
pub(crate) fn check(session: &Session, instance: InstanceId) -> Vec<Diagnostic> {
    let handovers = ownership(session, instance).into_iter().flat_map(|it| &it.handovers);
    let faults = handovers.filter_map(|(&id, &(callee, handover))| {
        let (span, function) =
            (session.ast.exprs[id].span, &session.ast.functions[session.instances[callee].function]);
        let (quoted, name) = (session.sources.quote(span), function.mention(session.symbols));
        let warn = |message| Diagnostic::new(Code::Ownership, span, message);
        match handover {
            Handover::Moved(position) if ownership(session, callee)?.only_read.contains(&position) => Some(
                warn(format!("{quoted} is moved into {name}, which neither drops nor keeps it"))
                    .note_at(function.parameters[position].span, "it is taken by value here")
                    .help("take it by `const &`, or make the parameter `owned`"),
            ),
            Handover::Temporary if gives(session, callee, Provenance::Fresh, DEPTH) => Some(
                warn(format!("the result of {quoted} is never dropped"))
                    .help("keep it in an `owned` variable"),
            ),
            Handover::Owned if gives(session, callee, Provenance::Borrowed, DEPTH) => Some(
                warn(format!("{quoted} will be dropped, but {name} copies it from something that stays"))
                    .help(format!("write `clone({})`, or return a clone", session.sources.text(span)))
                    .fix_with(format!("clone({})", session.sources.text(span))),
            ),
            _ => None,
        }
    });
    faults.collect()
}

fn ownership<'s>(session: &'s Session, instance: InstanceId) -> Option<&'s Ownership> {
    session.instances[instance].body.ownership.as_deref()
}

/// Whether the instance may return a value of that provenance.
fn gives(session: &Session, instance: InstanceId, wanted: Provenance, depth: u32) -> bool {
    ownership(session, instance).into_iter().flat_map(|it| &it.results).any(|&provenance| match provenance {
        Provenance::Call(callee) => depth > 0 && gives(session, callee, wanted, depth - 1),
        _ => provenance == wanted,
    })
}
