//! What the editor can do, and what the server offers it in turn.

use moot_compiler::tools::{Encoding, Entity};
use serde_json::{Value, json};

/// The editor's capabilities. One that it does not declare, it lacks.
#[derive(Clone)]
pub struct Client {
    pub encoding: Encoding,
    pub registers_watchers: bool,
    pub refreshes_hints: bool,
    pub shows_related_information: bool,
    pub has_markdown_hovers: bool,
    pub nests_symbols: bool,
    pub takes_label_offsets: bool,
    pub takes_parameter_by_signature: bool,
    pub takes_code_action_literals: bool,
    pub takes_versioned_edits: bool,
    prepares_renames: bool,
    pub document_symbol_kinds: Kinds,
    pub workspace_symbol_kinds: Kinds,
    pub completion_kinds: Kinds,
}

/// The numbers that the editor knows for kinds of symbols, or of completions.
#[derive(Clone)]
pub struct Kinds(Vec<u64>);

const ENCODINGS: [(&str, Encoding); 3] =
    [("utf-8", Encoding::Utf8), ("utf-16", Encoding::Utf16), ("utf-32", Encoding::Utf32)];

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let signatures = &document["signatureHelp"]["signatureInformation"];
        let mut encodings = items(&capabilities["general"]["positionEncodings"]);
        let encoding = encodings.find_map(|offered| ENCODINGS.into_iter().find(|(name, _)| offered == name));
        let format =
            items(&document["hover"]["contentFormat"]).find(|&it| it == "markdown" || it == "plaintext");
        Self {
            encoding: encoding.map_or(Encoding::Utf16, |(_, encoding)| encoding),
            registers_watchers: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            shows_related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            has_markdown_hovers: format.is_some_and(|it| it == "markdown"),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            takes_label_offsets: signatures["parameterInformation"]["labelOffsetSupport"] == true,
            takes_parameter_by_signature: signatures["activeParameterSupport"] == true,
            takes_code_action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            takes_versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
            document_symbol_kinds: Kinds::new(&document["documentSymbol"]["symbolKind"]),
            workspace_symbol_kinds: Kinds::new(&workspace["symbol"]["symbolKind"]),
            completion_kinds: Kinds::new(&document["completion"]["completionItemKind"]),
        }
    }

    pub fn server_capabilities(&self) -> Value {
        // The protocol allows these options only for an editor that has declared the capability.
        let if_known = |is_known, options| if is_known { options } else { json!(true) };
        let encoding = ENCODINGS.into_iter().find_map(|(name, own)| (own == self.encoding).then_some(name));
        json!({
            "positionEncoding": encoding,
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "inlayHintProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "completionProvider": { "triggerCharacters": [".", ">", ":"] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ","], "retriggerCharacters": [")"] },
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "typeHierarchyProvider": true,
            "renameProvider": if_known(self.prepares_renames, json!({ "prepareProvider": true })),
            "codeActionProvider": if_known(self.takes_code_action_literals, json!({ "codeActionKinds": ["quickfix"] })),
            "executeCommandProvider": { "commands": if self.takes_code_action_literals { vec![] } else { vec![super::fixes::COMMAND] } },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        })
    }
}

impl Kinds {
    fn new(capability: &Value) -> Self {
        Self(items(&capability["valueSet"]).filter_map(Value::as_u64).collect())
    }

    /// The protocol's `SymbolKind`.
    pub fn of_symbol(&self, entity: Entity) -> u64 {
        match entity {
            Entity::Function => 12,
            Entity::Variable => 13,
            Entity::Struct => self.known(23, 5),
            Entity::Field => 8,
            Entity::Enum => 10,
            Entity::Enumerator => self.known(22, 14),
            Entity::Protocol => 11,
            Entity::Parameter => self.known(26, 5),
            Entity::Macro | Entity::Keyword => 14,
        }
    }

    /// The protocol's `CompletionItemKind`.
    pub fn of_completion(&self, entity: Entity) -> u64 {
        match entity {
            Entity::Function => 3,
            Entity::Variable => 6,
            Entity::Struct => self.known(22, 7),
            Entity::Field => 5,
            Entity::Enum => 13,
            Entity::Enumerator => self.known(20, 12),
            Entity::Protocol => 8,
            Entity::Parameter => self.known(25, 7),
            Entity::Macro => self.known(21, 12),
            Entity::Keyword => 14,
        }
    }

    /// Every editor knows the kinds up to 18.
    fn known(&self, best: u64, basic: u64) -> u64 {
        if self.0.contains(&best) { best } else { basic }
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}
