fn main() {
    let mut build = moot_build::Build::new();
    build.file("src/caller.cpp").file("src/caller.c").compile();
}
