//! Every edit takes effect, and nothing else is compiled again.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use crate::project::{Project, assert_mentions, files_under, large_program, shared_target, succeed};

const GENERIC: &str = "int pick(any+ x) { return 1; }\nexport int answer() { return pick(0); }\n";

#[test]
fn editing_adding_renaming_and_deleting_take_effect() {
    // This package holds the shared build folder, as an ordinary package holds its own `target`.
    let root = shared_target().parent().unwrap().to_owned();
    for folder in ["src", "kernels"] {
        let _ = fs::remove_dir_all(root.join(folder));
    }
    let project = Project::in_folder("ordinary", &root);
    project.main("println!(\"{}\", moot::answer());");
    project.write("top.moot", GENERIC);
    project.write("kernels/notes.txt", "");
    assert_eq!(project.run(), "1");
    project.assert_fresh();

    project.write("top.moot", GENERIC.replace('1', "2"));
    assert_eq!(project.run(), "2");
    project.write("kernels/deep/new.moot", "int pick(int x) { return strlen(__FILE__); }");
    assert_eq!(project.run(), "kernels/deep/new.moot".len().to_string());
    fs::rename(root.join("kernels/deep/new.moot"), root.join("src/n.moot")).unwrap();
    assert_eq!(project.run(), "src/n.moot".len().to_string());
    fs::remove_file(root.join("src/n.moot")).unwrap();
    assert_eq!(project.run(), "2");
    project.assert_fresh();
}

#[test]
fn a_new_top_level_file_is_noticed_when_the_build_folder_is_elsewhere() {
    let project = Project::answering("top-level");
    project.write("src/a.moot", GENERIC);
    assert_eq!(project.run(), "1");
    project.write("new.moot", "int pick(int x) { return 5; }");
    assert_eq!(project.run(), "5");
    project.assert_fresh();
}

#[test]
fn only_what_an_edit_reaches_is_compiled_again() {
    let mut project = Project::answering("exact");
    project.log_compilations();
    let inner = project.outside("include/inner.h");
    fs::create_dir(project.outside("include")).unwrap();
    fs::write(&inner, "inline int inner() { return 10; }").unwrap();
    project.build_script(".include(\"../include\").file(\"src/own.cpp\")");
    project.write("src/outer.h", "#include <inner.h>\n");
    project.write("src/own.cpp", "extern \"C\" int own() { return 1; }");
    let source = "#include \"outer.h\"\nextern \"C\" int own();\n\
                  export int answer() { int first = inner(); return first + own(); }";
    project.write("src/a.moot", source);
    assert_eq!((project.run().as_str(), project.compilations().len()), ("11", 2));

    project.main("println!(\"{}\", -moot::answer());");
    project.write("src/a.moot", source);
    project.write("README.md", "New.");
    assert_eq!((project.run().as_str(), project.compilations().len()), ("-11", 0));

    fs::write(&inner, "inline int inner() { return 20; }").unwrap();
    assert_eq!((project.run().as_str(), project.compilations().len()), ("-21", 1));
    project.write("src/own.cpp", "extern \"C\" int own() { return 2; }");
    assert_eq!((project.run().as_str(), project.compilations().len()), ("-22", 1));

    project.write("src/a.moot", source.replace('+', "*"));
    assert_eq!((project.run().as_str(), project.compilations().len()), ("-40", 1));
    project.write("src/a.moot", source);
    assert_eq!((project.run().as_str(), project.compilations().len()), ("-22", 0));
    project.assert_fresh();
}

#[test]
fn other_flags_or_another_compiler_compile_again() {
    let mut project = Project::answering("reflagged");
    project.log_compilations();
    project.write("a.moot", "export int answer() { return 1; }");
    assert_eq!((project.run().as_str(), project.compilations().len()), ("1", 1));
    project.set("CXXFLAGS", "-fwrapv");
    assert_eq!((project.run().as_str(), project.compilations().len()), ("1", 1));

    let upgraded = fs::read_to_string(project.outside("compiler")).unwrap() + "# upgraded\n";
    fs::write(project.outside("compiler"), upgraded).unwrap();
    project.write("README.md", "New.");
    assert_eq!((project.run().as_str(), project.compilations().len()), ("1", 1));
}

#[test]
#[ignore = "slow: compiles a large program twice"]
fn an_edit_to_a_large_program_compiles_at_most_a_fifth_of_its_units() {
    let mut project = Project::answering("large");
    project.log_compilations();
    let source = large_program(100);
    let build = |ending: &str, answer: &str| {
        project.write("src/a.moot", source.replace("->load + 1;", ending));
        assert_eq!(project.run(), answer);
        project.compilations()
    };
    // The second edit moves nearly every line of the file.
    let edits = || {
        [("->load + 1;", "5050"), ("->load + 2;", "5051"), ("->load\n + 3;", "5052")]
            .map(|(ending, answer)| build(ending, answer))
    };

    let [cold, changed, moved] = edits();
    assert!(changed.len() * 5 <= cold.len(), "{} of {}", changed.len(), cold.len());
    // Debug information has the lines of the user's functions, but the library's instances stay.
    for unit in moved.iter().filter_map(|command| command.rsplit(' ').next()) {
        let text = fs::read_to_string(project.root.join(unit)).unwrap();
        assert!(
            text.contains("(int count) {") || text.contains("int answer()") || text.contains("a.key"),
            "{unit}"
        );
    }

    project.manifest("", "[profile.dev.package.large]\nopt-level = 1\ndebug = false");
    let [cold, changed, moved] = edits().map(|compilations| compilations.len());
    assert!(changed.max(moved) * 5 <= cold, "{changed} and {moved} of {cold}");
}

#[test]
fn moved_lines_are_compiled_again_only_where_they_show() {
    let mut project = Project::answering("moved");
    project.manifest("", "[profile.dev.package.moved]\ndebug = false");
    project.log_compilations();
    for (body, compilations) in
        [("return 1;", 0), ("assert(rand() + 1); return 1;", 1), ("return rand() == 1 & 2;", 1)]
    {
        for above in ["\n", "\n\n"] {
            project.compilations();
            project.write("a.moot", format!("{above}export int answer() {{ {body} }}"));
            project.run();
        }
        assert_eq!(project.compilations().len(), compilations, "{body}");
    }
}

/// Gives the package four files to compile, and a script that claims a job for each. Only the jobserver
/// can then hold it back.
fn ask_for_four_jobs(project: &Project) {
    project.write("a.moot", "export int answer() { return 1; }");
    for name in ["a", "b", "c"] {
        project.write(&format!("{name}.cpp"), "");
    }
    project.write(
        "build.rs",
        r#"fn main() {
            unsafe { std::env::set_var("NUM_JOBS", "4") };
            moot_build::Build::new().file("a.cpp").file("b.cpp").file("c.cpp").compile();
        }"#,
    );
}

#[test]
fn cargos_job_limit_holds() {
    let mut project = Project::answering("limited");
    let running = project.outside("running").display().to_string();
    project.wrap_compiler(&format!(
        "mkdir '{running}' || exit 9; c++ \"$@\"; status=$?; rmdir '{running}'; exit $status"
    ));
    ask_for_four_jobs(&project);
    assert_eq!(succeed(&mut project.cargo("run --jobs 1")).0, "1\n");
}

#[test]
fn makes_job_limit_holds_and_its_tokens_go_back() {
    let mut project = Project::answering("under-make");
    let slot = project.outside("slot").display().to_string();
    // A compilation fails unless one of two slots is free.
    project.wrap_compiler(&format!(
        "for slot in '{slot}1' '{slot}2'; do mkdir \"$slot\" 2>/dev/null || continue; \
         sleep 0.2; c++ \"$@\"; status=$?; rmdir \"$slot\"; exit $status; done; exit 9"
    ));
    ask_for_four_jobs(&project);
    // This is the jobserver of `make -j2`: one job needs no token.
    let jobserver = jobserver::Client::new(1).unwrap();
    let mut cargo = project.cargo("run");
    jobserver.configure_make(&mut cargo);
    assert_eq!(succeed(&mut cargo).0, "1\n");
    assert_eq!(jobserver.available().unwrap(), 1);
}

#[test]
fn files_compile_side_by_side() {
    let mut project = Project::answering("parallel");
    let meeting = project.outside("meeting").display().to_string();
    succeed(std::process::Command::new("mkfifo").arg(&meeting));
    // Opening a named pipe waits for its other end, so each compilation needs the other to be running.
    project.wrap_compiler(&format!(
        "case \"$*\" in *own.cpp) end='echo >';; *) end='cat <';; esac; \
         perl -e 'alarm 60; exec @ARGV' sh -c \"$end '{meeting}'\" || exit 9"
    ));
    project.build_script(".file(\"own.cpp\")");
    project.write("own.cpp", "");
    project.write("a.moot", "export int answer() { return 1; }");
    assert_eq!(succeed(&mut project.cargo("run --jobs 2")).0, "1\n");
}

#[test]
fn an_interrupted_build_leaves_nothing_wrong() {
    let mut project = Project::answering("interrupted");
    let trigger = project.outside("trigger").display().to_string();
    // The compiler leaves half an object, and the build script dies.
    project.wrap_compiler(&format!(
        "if rm '{trigger}' 2>/dev/null; then while [ \"$1\" != -o ]; do shift; done; \
         echo half > \"$2\"; kill -9 $PPID; exit 0; fi"
    ));
    project.write("a.moot", "export int answer() { return 1; }");
    assert_eq!(project.run(), "1");
    fs::write(&trigger, "").unwrap();
    project.write("a.moot", "export int answer() { return 2; }");
    assert_mentions(&project.failure(), &["SIGKILL"]);
    assert_eq!(project.run(), "2");
    let out_dir = project.out_dir();
    assert!(files_under(&out_dir).iter().all(|file| fs::read(out_dir.join(file)).unwrap() != b"half\n"));
}

#[test]
fn a_header_saved_during_compilation_is_not_mistaken_for_the_one_compiled() {
    let mut project = Project::answering("raced");
    let trigger = project.outside("trigger").display().to_string();
    project.wrap_compiler(&format!(
        "if rm '{trigger}' 2>/dev/null; then c++ \"$@\"; echo 'inline int value() {{ return 2; }}' > a.h; exit; fi"
    ));
    fs::write(&trigger, "").unwrap();
    project.write("a.h", "inline int value() { return 1; }");
    project.write("a.moot", "#include \"a.h\"\nexport int answer() { return value(); }");
    assert_eq!(project.run(), "1");
    assert_eq!(project.run(), "2");
}

#[test]
fn two_builds_at_once_both_succeed() {
    let project = Project::answering("twice");
    project.write("a.moot", "export int answer() { return 7; }");
    let builds = [(); 2].map(|()| project.cargo("run --quiet").stdout(Stdio::piped()).spawn().unwrap());
    for build in builds {
        assert_eq!(build.wait_with_output().unwrap().stdout, b"7\n");
    }
}

#[test]
fn output_is_the_same_in_any_folder_and_names_none() {
    let outputs = ["here", "somewhere/else"].map(|folder| {
        let project = Project::in_folder("reproducible", folder);
        project.main("println!(\"{}\", moot::answer());");
        project
            .build_script(".include(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/include\")).file(\"own.cpp\")");
        project.write("include/a.h", "inline const char *place() { return __FILE__; }");
        project.write("own.cpp", "#include \"moot.h\"\nint twice() { return 2 * answer(); }");
        let source = "#include <a.h>\n#include <moot/vec.moot>\nexport typedef Vec<int> Numbers;\n\
                      export int answer() { const char *name = place(); assert(name); return 1; }";
        project.write("src/a.moot", source);
        let before = files_under(&project.root);
        assert_eq!(project.run(), "1");
        assert_eq!(files_under(&project.root), before);

        let out_dir = project.out_dir();
        let is_product =
            |file: &Path| !file.iter().any(|folder| folder == "moot-objects" || folder == "moot-answers");
        let products = files_under(&out_dir).into_iter().filter(|file| is_product(file));
        let products: Vec<_> = products.map(|file| (fs::read(out_dir.join(&file)).unwrap(), file)).collect();
        for (bytes, file) in &products {
            let text = String::from_utf8_lossy(bytes);
            for folder in [&project.outside(""), &shared_target()] {
                assert!(!text.contains(folder.to_str().unwrap()), "{file:?} names {folder:?}");
            }
        }
        products
    });
    assert!(outputs[0].iter().any(|(_, file)| file.extension().is_some_and(|kind| kind == "a")));
    assert_eq!(outputs[0].len(), outputs[1].len());
    for (here, elsewhere) in outputs[0].iter().zip(&outputs[1]) {
        assert!(here == elsewhere, "{:?} differs from {:?}", here.1, elsewhere.1);
    }
}

#[test]
#[ignore = "needs ccache"]
fn ccache_serves_a_clean_build() {
    let mut project = Project::answering("ccached");
    project.set("CXX", "ccache g++");
    project.set("CCACHE_DIR", project.outside("ccache"));
    project.set("CCACHE_STATSLOG", project.outside("statistics"));
    project.write("a.h", "inline int value() { return 1; }");
    project.write("a.moot", "#include \"a.h\"\nexport int answer() { return value(); }");
    assert_eq!(project.run(), "1");

    project.forget_builds();
    fs::write(project.outside("statistics"), "").unwrap();
    assert_eq!(project.run(), "1");
    let statistics = fs::read_to_string(project.outside("statistics")).unwrap();
    let unit = statistics.split("# ").find(|entry| entry.contains("moot-units")).unwrap();
    assert_mentions(unit, &["cache_hit"]);

    project.write("a.h", "inline int value() { return 2; }");
    assert_eq!(project.run(), "2");
}
