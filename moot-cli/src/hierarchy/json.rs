//! The order for other tools.

use moot_compiler::tools::{Diagram, Member};
use serde_json::{Value, json};

pub fn write(diagram: &Diagram, with_fields: bool) -> String {
    let classes = diagram.classes.iter().enumerate().map(|(id, class)| {
        let types: Vec<Value> = class.members.iter().map(|it| member(it, with_fields)).collect();
        json!({ "id": id, "types": types, "subsumed_by": class.above })
    });
    format!("{:#}\n", json!({ "classes": classes.collect::<Vec<_>>() }))
}

fn member(member: &Member, with_fields: bool) -> Value {
    let mut value = json!({ "name": member.name, "kind": member.kind });
    if let Some(location) = &member.location {
        value["file"] = location.path.to_string_lossy().into();
        value["line"] = location.line.into();
        value["column"] = location.column.into();
    }
    if member.kind == "dynamic" {
        value["members"] = member.members.clone().into();
    }
    if with_fields {
        let field = |it: &moot_compiler::tools::Part| json!({ "name": it.name, "declaration": it.declaration, "holds": it.holds });
        value["fields"] = member.fields.iter().map(field).collect();
        value["operations"] = member.operations.clone().into();
    }
    value
}
