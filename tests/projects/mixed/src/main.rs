mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

unsafe extern "C" {
    safe fn from_cxx(x: i32) -> i32;
}

#[unsafe(no_mangle)]
extern "C" fn from_rust(x: i32) -> i32 {
    moot::twice_int(x) + 1
}

fn main() {
    assert_eq!(from_cxx(2), 31);
    assert_eq!(moot::through_moot(2), 5 + 31 + 407);
    println!("all directions work");
}
