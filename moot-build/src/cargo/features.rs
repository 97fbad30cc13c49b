//! Rust's target features as flags for GCC and Clang.
//!
//! `cc` passes on `-C target-feature` for x86, but not the features that `-C target-cpu` implies.

/// Those that GCC and Clang both know, with the C++ name after `=` where it differs.
const X86: &str = "adx aes avx avx2 avx512bitalg avx512bw avx512cd avx512dq avx512f avx512ifma avx512vbmi \
    avx512vbmi2 avx512vl avx512vnni avx512vpopcntdq bmi1=bmi bmi2 cmpxchg16b=cx16 f16c fma gfni lzcnt movbe \
    pclmulqdq=pclmul popcnt rdrand=rdrnd rdseed sha sse3 sse4.1 sse4.2 sse4a ssse3 vaes vpclmulqdq xsave";

/// Those that both know by the same name.
const AARCH64: &str = "aes bf16 crc dotprod fp16 i8mm lse sha2 sha3 sve sve2";

/// `features` is cargo's list, with commas.
pub fn flags(triple: &str, features: &str) -> Vec<String> {
    let enabled = |table: &'static str| {
        let names = table.split_whitespace().map(|entry| entry.split_once('=').unwrap_or((entry, entry)));
        names.filter(|(rust, _)| features.split(',').any(|feature| feature == *rust)).map(|(_, cxx)| cxx)
    };
    match triple.split('-').next().unwrap_or_default() {
        "x86_64" | "i686" | "i586" => enabled(X86).map(|name| format!("-m{name}")).collect(),
        // Apple's compiler already assumes more than this flag would leave it.
        "aarch64" if !triple.contains("apple") && enabled(AARCH64).next().is_some() => {
            vec![enabled(AARCH64).fold("-march=armv8-a".to_owned(), |flag, name| flag + "+" + name)]
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_features_beyond_the_baseline_make_flags() {
        assert_eq!(
            flags("x86_64-unknown-linux-gnu", "avx2,bmi1,crt-static,fxsr,sse,sse2"),
            ["-mavx2", "-mbmi"]
        );
        assert_eq!(flags("aarch64-unknown-linux-gnu", "crc,neon,sve"), ["-march=armv8-a+crc+sve"]);
        assert_eq!(flags("aarch64-unknown-linux-gnu", "neon"), [""; 0]);
    }

    #[test]
    #[ignore = "needs clang and g++-aarch64-linux-gnu"]
    fn the_compilers_take_every_flag() {
        for (triple, table) in [("x86_64-linux-gnu", X86), ("aarch64-linux-gnu", AARCH64)] {
            let features: Vec<_> =
                table.split_whitespace().filter_map(|entry| entry.split('=').next()).collect();
            for command in [format!("{triple}-g++"), format!("clang++ --target={triple}")] {
                let mut words = command.split(' ');
                let mut compiler = std::process::Command::new(words.next().unwrap());
                compiler.args(words).args(flags(triple, &features.join(",")));
                let output =
                    compiler.args(["-Werror", "-fsyntax-only", "-x", "c++", "/dev/null"]).output().unwrap();
                assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            }
        }
    }
}
