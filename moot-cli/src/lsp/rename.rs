//! Renaming across the files of a program. The compiler decides whether it is safe within that program.

use std::path::{Path, PathBuf};

use moot_compiler::tools::{Edit, Refusal, Renaming, has_name};
use moot_compiler::{Code, Program};
use serde::de::Error;
use serde_json::{Value, json};

use super::documents::{self, is_library};
use super::plan::Plan;
use super::protocol::{DocumentMessage, Range};
use super::transport::{ErrorCode, Failure};
use super::workspace::Workspace;
use crate::overlay::identity;

pub fn prepare(workspace: &mut Workspace, message: &DocumentMessage) -> Result<Value, Failure> {
    let (_, _, renaming) = find(workspace, message)?;
    Ok(json!({ "range": Range::from(&renaming.place), "placeholder": renaming.name }))
}

pub fn rename(workspace: &mut Workspace, message: &DocumentMessage) -> Result<Value, Failure> {
    let new = message.new_name.as_deref().ok_or_else(|| serde_json::Error::missing_field("newName"))?;
    let (plan, mut program, renaming) = find(workspace, message)?;
    let encoding = workspace.client.encoding;
    let analyse_edited = |edits: &[Edit]| {
        let mut texts = workspace.documents.texts.clone();
        for in_file in edits.chunk_by(|a, b| a.place.path == b.place.path) {
            let path = identity(&in_file[0].place.path);
            let text =
                texts.entry(path).or_insert_with_key(|path| documents::saved_text(path).unwrap_or_default());
            for edit in in_file.iter().rev() {
                documents::replace(text, Range::from(&edit.place), &edit.text, encoding);
            }
        }
        plan.analyse(&texts, &workspace.cache)
    };
    let edits = program.rename(&renaming, new, encoding, analyse_edited).map_err(refused)?;
    if !renaming.is_local {
        check_other_programs(workspace, &program, &edits, [&renaming.name, new]).map_err(refused)?;
    }
    Ok(workspace.documents.workspace_edit(&edits, &workspace.client))
}

/// The program is analysed afresh and with its headers, since a file may have changed with no word from the editor.
fn find(workspace: &mut Workspace, message: &DocumentMessage) -> Result<(Plan, Program, Renaming), Failure> {
    let position = message.position.ok_or_else(|| serde_json::Error::missing_field("position"))?;
    let file = workspace.documents.path(&message.text_document.uri);
    if is_library(&file) {
        return Err(refused("the library's files cannot be changed".into()));
    }
    let (plan, mut program) = workspace.fresh_program(&file);
    let path = program.inputs().iter().find(|it| identity(it) == file).unwrap_or(&file).clone();
    let renaming =
        program.prepare_rename(&path, position.into(), workspace.client.encoding).map_err(refused)?;
    Ok((plan, program, renaming))
}

/// Refuses if a file outside the program has either name, and may be compiled together with an edited one.
fn check_other_programs(
    workspace: &Workspace,
    program: &Program,
    edits: &[Edit],
    [old, new]: [&str; 2],
) -> Result<(), Refusal> {
    let own: Vec<PathBuf> = program.inputs().iter().map(|it| identity(it)).collect();
    let mut edited: Vec<PathBuf> = edits.iter().map(|it| it.place.path.clone()).collect();
    edited.dedup();
    let edited: Vec<PathBuf> = edited.iter().map(|it| identity(it)).collect();
    for other in workspace.files_around(&edited).into_iter().filter(|it| !own.contains(it)) {
        let text = workspace.documents.text(&other).unwrap_or_default();
        let Some(name) = [old, new].into_iter().find(|name| has_name(&text, name)) else { continue };
        let (_, theirs) = workspace.fresh_program(&other);
        let shared = theirs.inputs().iter().find(|it| edited.contains(&identity(it)));
        let lacks_it = theirs.diagnostics().iter().any(|fault| {
            matches!(fault.code, Code::UnknownName | Code::NoDefinition)
                && fault.message.contains(&format!("`{old}`"))
        });
        let why = match shared {
            Some(shared) => format!("which reads {} too", file_name(shared)),
            None if lacks_it => "which does not define it".into(),
            None => continue,
        };
        return Err(format!(
            "`{old}` cannot be renamed: {} uses `{name}` in another program, {why}",
            file_name(&other)
        ));
    }
    Ok(())
}

fn file_name(path: &Path) -> impl std::fmt::Display {
    path.file_name().unwrap_or_default().display()
}

fn refused(why: Refusal) -> Failure {
    Failure(ErrorCode::Refused, why)
}
