//! The kinds of message.

use super::Severity;

macro_rules! codes {
    ($($code:ident = $name:literal,)*) => {
        /// The kind of a message. Tools see its name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($code),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code),*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$code => $name),* }
            }
        }
    };
}

codes! {
    Unreadable = "unreadable",
    Character = "character",
    Directive = "directive",
    Macro = "macro",
    UserError = "user-error",
    UserWarning = "user-warning",
    Syntax = "syntax",
    Literal = "literal",
    NotMoot = "not-moot",
    Limit = "limit",
    UnknownName = "unknown-name",
    Duplicate = "duplicate",
    Declaration = "declaration",
    Cycle = "cycle",
    NoLayout = "no-layout",
    Instantiation = "instantiation",
    HoleOrder = "hole-order",
    NotSubsumed = "not-subsumed",
    Subsumed = "subsumed",
    Normalize = "normalize",
    CopiedParameter = "copied-parameter",
    Incomparable = "incomparable",
    NoDefinition = "no-definition",
    AmbiguousCall = "ambiguous-call",
    Ambiguous = "ambiguous",
    Inconsistent = "inconsistent",
    NotRelevant = "not-relevant",
    Truncation = "truncation",
    Mismatch = "mismatch",
    NoField = "no-field",
    Operand = "operand",
    NotAssignable = "not-assignable",
    Initialiser = "initialiser",
    NotConstant = "not-constant",
    Assertion = "assertion",
    Jump = "jump",
    Capture = "capture",
    Dangling = "dangling",
    Hole = "hole",
    Dynamic = "dynamic",
    Row = "row",
    Foreign = "foreign",
    Moved = "moved",
    Ownership = "ownership",
    Lookalike = "lookalike",
    KeptOut = "kept-out",
    LeftOut = "left-out",
    Coincidence = "coincidence",
    Sign = "sign",
    Fraction = "fraction",
    Unread = "unread",
    Format = "format",
    Private = "private",
    InitialisationOrder = "initialisation-order",
    Export = "export",
    Unbound = "unbound",
    Unsound = "unsound",
    Mark = "mark",
}

impl Code {
    pub fn severity(self) -> Severity {
        match self {
            Code::UserWarning
            | Code::HoleOrder
            | Code::Incomparable
            | Code::Ownership
            | Code::Dangling
            | Code::Lookalike
            | Code::KeptOut
            | Code::LeftOut
            | Code::Coincidence
            | Code::Sign
            | Code::Fraction
            | Code::Unread
            | Code::Format
            | Code::Private
            | Code::InitialisationOrder
            | Code::Unbound
            | Code::Unsound
            | Code::Mark => Severity::Warning,
            _ => Severity::Error,
        }
    }
}
