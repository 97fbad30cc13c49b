fn main() {
    moot_build::Build::new().file("src/caller.cpp").file("src/caller.c").compile();
}
