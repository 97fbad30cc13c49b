fn main() {
    moot_build::compile();
}
