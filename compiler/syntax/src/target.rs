//! What the compilation target decides: the widths of types, and the compiler's own macros.

/// The machine that the generated C++ is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    architecture: String,
    system: System,
    features: Vec<String>,
    pub pointer_bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum System {
    Linux,
    Apple,
    Windows { msvc: bool },
    Other,
}

impl Default for Target {
    fn default() -> Self {
        Self::host()
    }
}

impl Target {
    /// The machine that runs the compiler.
    pub fn host() -> Self {
        let environment = if cfg!(target_env = "msvc") { "msvc" } else { "gnu" };
        let triple = format!("{}-{}-{environment}", std::env::consts::ARCH, std::env::consts::OS);
        Self::new(&triple, size_of::<usize>() as u64)
    }

    /// Reads a Rust or GNU target triple. `None` if the architecture is unknown.
    pub fn from_triple(triple: &str) -> Option<Self> {
        const WIDE: [&str; 10] = [
            "x86_64",
            "aarch64",
            "arm64",
            "riscv64",
            "powerpc64",
            "s390x",
            "loongarch64",
            "mips64",
            "sparc64",
            "wasm64",
        ];
        const NARROW: [&str; 9] =
            ["i386", "i586", "i686", "arm", "thumb", "riscv32", "powerpc", "mips", "wasm32"];
        let among = |names: &[&str]| names.iter().any(|name| triple.starts_with(name));
        match (among(&WIDE), among(&NARROW)) {
            (true, _) => Some(Self::new(triple, if triple.ends_with("x32") { 4 } else { 8 })),
            (_, true) => Some(Self::new(triple, 4)),
            _ => None,
        }
    }

    /// Adds instruction-set features, by Rust's names for them (`avx2`, `sse4.2`).
    pub fn with_features(mut self, features: &[&str]) -> Self {
        self.features.extend(features.iter().map(|feature| feature.to_string()));
        self
    }

    fn new(triple: &str, pointer_bytes: u64) -> Self {
        let architecture = match triple.split('-').next().unwrap_or_default() {
            "i386" | "i586" | "i686" | "x86" => "i386",
            name if name.starts_with("arm64") || name.starts_with("aarch64") => "aarch64",
            name if name.starts_with("arm") || name.starts_with("thumb") => "arm",
            name if name.starts_with("riscv") => "riscv",
            name if name.starts_with("powerpc64") => "powerpc64",
            name => name,
        };
        let system = if triple.contains("linux") {
            System::Linux
        } else if triple.contains("apple") || triple.contains("macos") {
            System::Apple
        } else if triple.contains("windows") || triple.contains("mingw") {
            System::Windows { msvc: triple.contains("msvc") }
        } else {
            System::Other
        };
        Self { architecture: architecture.into(), system, features: Vec::new(), pointer_bytes }
    }

    pub fn is_windows(&self) -> bool {
        matches!(self.system, System::Windows { .. })
    }

    pub fn long_bytes(&self) -> u64 {
        if self.is_windows() { 4 } else { self.pointer_bytes }
    }

    pub fn char_is_signed(&self) -> bool {
        let unsigned = ["aarch64", "arm", "riscv", "powerpc", "powerpc64", "s390x"];
        self.system == System::Apple || self.is_windows() || !unsigned.contains(&self.architecture.as_str())
    }

    pub fn wchar_is_signed(&self) -> bool {
        let arm = matches!(self.architecture.as_str(), "aarch64" | "arm");
        !self.is_windows() && (!arm || self.system == System::Apple)
    }

    /// The alignment of `long long` and `double` inside a struct.
    pub fn eight_byte_alignment(&self) -> u64 {
        if self.architecture == "i386" && !self.is_windows() { 4 } else { 8 }
    }

    /// Size and alignment.
    pub fn long_double(&self) -> (u64, u64) {
        match (self.architecture.as_str(), self.system) {
            (_, System::Windows { msvc: true }) | ("aarch64", System::Apple) | ("arm" | "mips", _) => (8, 8),
            ("i386", _) => (12, 4),
            ("s390x", _) => (16, 8),
            _ => (16, 16),
        }
    }

    /// The signed integer type that is as wide as a pointer.
    pub fn pointer_integer(&self) -> &'static str {
        match self.pointer_bytes {
            8 if self.is_windows() => "long long",
            4 if self.architecture != "wasm32" => "int",
            _ => "long",
        }
    }

    /// The type behind `int64_t`.
    pub fn int64(&self) -> &'static str {
        if self.long_bytes() == 8 && self.system != System::Apple { "long" } else { "long long" }
    }

    /// Whether `name` is a macro that tells instruction sets or systems apart, defined for this target.
    pub fn is_marked_by(&self, name: &str) -> bool {
        let system: &[&str] = match self.system {
            System::Linux => &["__linux__", "__linux", "__unix__", "__unix", "__ELF__"],
            System::Apple => &["__APPLE__", "__MACH__"],
            System::Windows { .. } if self.pointer_bytes == 8 => &["_WIN32", "_WIN64"],
            System::Windows { .. } => &["_WIN32"],
            System::Other => &[],
        };
        let architecture: &[&str] = match self.architecture.as_str() {
            "x86_64" => &["__x86_64", "__amd64__", "__MMX__", "__SSE__", "__SSE2__"],
            "aarch64" => &["__ARM_NEON"],
            "riscv" => &["__riscv"],
            _ => &[],
        };
        let inner = name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or_default();
        let is_feature =
            |feature: &String| feature.replace("bmi1", "bmi").replace('.', "_").to_uppercase() == inner;
        system.contains(&name)
            || architecture.contains(&name)
            || inner == self.architecture
            || (self.long_bytes() == 8 && matches!(name, "__LP64__" | "_LP64"))
            || (!inner.is_empty() && self.features.iter().any(is_feature))
    }

    /// The value that a C++17 compiler for this target gives one of its own macros.
    pub fn predefined(&self, name: &str) -> Option<String> {
        let big_endian =
            matches!(self.architecture.as_str(), "s390x" | "sparc64" | "powerpc" | "mips" | "mips64");
        Some(match name {
            "__cplusplus" => "201703L".into(),
            "__STDC__" | "__STDC_HOSTED__" => "1".into(),
            "__GNUC__" if self.system != (System::Windows { msvc: true }) => "12".into(),
            "__CHAR_BIT__" => "8".into(),
            "__CHAR_UNSIGNED__" if !self.char_is_signed() => "1".into(),
            "__SIZEOF_SHORT__" => "2".into(),
            "__SIZEOF_INT__" | "__SIZEOF_FLOAT__" => "4".into(),
            "__SIZEOF_LONG_LONG__" | "__SIZEOF_DOUBLE__" => "8".into(),
            "__SCHAR_MAX__" => "0x7f".into(),
            "__SHRT_MAX__" => "0x7fff".into(),
            "__LONG_LONG_MAX__" => "0x7fffffffffffffffLL".into(),
            "__INT8_TYPE__" => "signed char".into(),
            "__UINT8_TYPE__" => "unsigned char".into(),
            "__INT16_TYPE__" => "short".into(),
            "__UINT16_TYPE__" => "unsigned short".into(),
            "__INT32_TYPE__" => "int".into(),
            "__UINT32_TYPE__" => "unsigned".into(),
            // GNU's other spellings of keywords.
            "__const" | "__const__" | "__signed" | "__signed__" | "__volatile" | "__volatile__" => {
                name.trim_matches('_').into()
            }
            "__attribute" | "__alignof" => format!("{name}__"),
            "__extension__" => String::new(),
            "__SIZEOF_LONG__" => self.long_bytes().to_string(),
            "__SIZEOF_POINTER__" | "__SIZEOF_SIZE_T__" => self.pointer_bytes.to_string(),
            "__SIZEOF_INT128__" if self.pointer_bytes == 8 => "16".into(),
            "__INT_MAX__" => "0x7fffffff".into(),
            "__LONG_MAX__" if self.long_bytes() == 8 => "0x7fffffffffffffffL".into(),
            "__LONG_MAX__" => "0x7fffffffL".into(),
            "__ORDER_LITTLE_ENDIAN__" => "1234".into(),
            "__ORDER_BIG_ENDIAN__" => "4321".into(),
            "__BYTE_ORDER__" => if big_endian { "4321" } else { "1234" }.into(),
            "__PTRDIFF_TYPE__" | "__INTPTR_TYPE__" => self.pointer_integer().into(),
            "__SIZE_TYPE__" | "__UINTPTR_TYPE__" => format!("unsigned {}", self.pointer_integer()),
            "__INT64_TYPE__" => self.int64().into(),
            "__UINT64_TYPE__" => format!("unsigned {}", self.int64()),
            _ if self.is_marked_by(name) => "1".into(),
            _ => return None,
        })
    }
}
