//! Renaming, which changes no program's meaning.
//!
//! - `group` finds the declarations that must keep one name, and `occurrences` the tokens that spell it.
//! - `obstacles` refuses the names that something outside the program relies on.
//! - `meaning` compares the program with the renamed one, which is analysed for that. It has the last word, so a
//!   case that the other two overlook is refused and not garbled.

mod group;
mod meaning;
mod obstacles;
mod occurrences;

use super::{Edit, Encoding, Inspector, Place, Position};
use crate::Program;
use moot_syntax::source::Span;
use std::path::Path;

/// Why a name cannot be changed, in words for the user.
pub type Refusal = String;

/// All that changes together with the name under the cursor.
pub struct Renaming {
    pub name: String,
    /// The name under the cursor.
    pub place: Place,
    /// All of it lies in one function.
    pub is_local: bool,
    scope: Scope,
    /// In the text as written, in order.
    spans: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// Only one function can name it.
    Local,
    Field,
    /// A function, a global, an enumerator or a type.
    TopLevel,
    Macro,
}

impl Program {
    /// What renaming the name at `position` would change, unless it is plain already that it must be refused.
    pub fn prepare_rename(
        &mut self,
        path: &Path,
        position: Position,
        encoding: Encoding,
    ) -> Result<Renaming, Refusal> {
        let faults = self.diagnostics().to_vec();
        self.inspect(encoding, |inspector| {
            inspector.check_readable(&faults)?;
            let renaming = inspector.renaming_at(path, position)?;
            inspector.check_old_name(&renaming, &faults)?;
            Ok(renaming)
        })
    }

    /// The edits, in order of place. `analyse_edited` makes them in a copy of the files, and analyses that.
    pub fn rename(
        &mut self,
        renaming: &Renaming,
        new: &str,
        encoding: Encoding,
        analyse_edited: impl FnOnce(&[Edit]) -> Program,
    ) -> Result<Vec<Edit>, Refusal> {
        let old = &renaming.name;
        if new == old {
            return Ok(Vec::new());
        }
        let edits = self.inspect(encoding, |inspector: &mut Inspector| {
            inspector.check_new_name(renaming, new)?;
            let edit = |&span| Edit { place: inspector.place_of_written(span), text: new.into() };
            Ok::<Vec<Edit>, Refusal>(renaming.spans.iter().map(edit).collect())
        })?;
        match meaning::difference(self, &mut analyse_edited(&edits), renaming, new) {
            Some(difference) => Err(format!("`{old}` cannot be renamed to `{new}`: {difference}")),
            None => Ok(edits),
        }
    }
}

impl Inspector<'_> {
    /// `file:line` of a span in the text as written.
    fn line_of(&self, written: Span) -> String {
        let file = &self.sources.files[written.file];
        let name = if self.is_users(written) { file.path.file_name().map(Path::new) } else { None };
        format!("{}:{}", name.unwrap_or(&file.path).display(), file.lines().index(written.start) + 1)
    }
}
