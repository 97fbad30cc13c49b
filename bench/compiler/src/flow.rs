pub fn run(_: usize) {}
