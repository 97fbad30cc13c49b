fn main() {
    let mut build = moot_build::Build::new();
    build.flag("-Wall").flag("-Wextra").flag("-Werror").deny_warnings(true);
    build.file("src/caller.cpp").file("src/caller.c").compile();
}
