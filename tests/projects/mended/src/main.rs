mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use moot::{Ages, Names, Op, People, Ranks, Step};
use std::ffi::c_char;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

const A: &str = "a name that is too long to lie in the string itself";
const B: &str = "b, which is also too long to lie in the string itself";

fn main() {
    if let Some(way) = std::env::args().nth(1) {
        return println!("{}", through(&way, Op(100_000)));
    }
    // No other thread has started.
    unsafe { moot::count_blocks() };
    for part in [copies, kept_arguments, borrowed_text] {
        part();
        assert_eq!(moot::live_blocks(), 0);
    }
    unset_values();
    enums();
    println!("calls are mended");
}

fn copies() {
    let mut names: Names = [A, B].into_iter().map(moot::String::from).collect();
    let results =
        [moot::max(&names), moot::min(&names[0], &names[1]), moot::clamp(&names[0], &names[1], &names[1])];
    assert_eq!(moot::pop(&mut names).to_string(), B);
    drop(names);
    assert_eq!(results.map(|name| name.to_string()), [B, A, B]);

    let people: People = [moot::person(&[65; 40])].into_iter().collect();
    let name = moot::name_of(&moot::back(&people));
    drop(people);
    assert_eq!(name.as_bytes(), [65; 40]);
}

fn kept_arguments() {
    let (mut names, mut ages, mut ranks, name) =
        (Names::new(), Ages::new(), Ranks::new(), moot::String::from(A));
    moot::push(&mut names, &name);
    moot::resize(&mut names, 3, &name);
    moot::resize(&mut names, 2, &name);
    assert!(
        moot::put(&mut ages, &name, 1) && !moot::put(&mut ages, &name, 2) && moot::add(&mut ranks, &name)
    );
    let pair = moot::vec_of(&[name, B.into()]);
    assert_eq!((names.len(), ages.get(&names[1]), &pair[0]), (2, Some(&2), &moot::pop_front(&mut ranks)));
}

fn borrowed_text() {
    let mut text: Vec<c_char> = vec![65; 40];
    let (key, keys, person) = (moot::key(&text), moot::keys(&text), moot::person(&text));
    text.fill(66);
    for kept in [&key, &keys[0], &keys[1], &person.name] {
        assert_eq!(kept.as_bytes(), [65; 40]);
    }
}

fn unset_values() {
    moot::litter();
    let reading = moot::reading(4);
    assert_eq!(reading, moot::Reading { sensor: 4, ..Default::default() });
    moot::litter();
    assert_eq!(moot::sign(Op(9)), 0);
    assert_eq!([true, false].map(moot::skipping), [1, 2]);
}

fn through(way: &str, op: Op) -> i32 {
    extern "C" fn listed() -> Op {
        Op::SUB
    }
    extern "C" fn unlisted() -> Op {
        Op(100_000)
    }
    match way {
        "argument" => moot::apply(op, 5, 2),
        "field" => moot::apply_last(&Step { ops: [Op::ADD, op] }),
        "callback" => moot::symbol(if op == Op::SUB { listed } else { unlisted }).into(),
        "element" => moot::cost(&[op].into_iter().collect()),
        _ => moot::assumed(op),
    }
}

fn enums() {
    // A trap is SIGILL on x86-64, and SIGTRAP on ARM.
    let traps = [Some(4), Some(5)];
    for (way, answer) in [("argument", 3), ("field", 3), ("callback", 45), ("element", 4), ("default", 1)] {
        assert_eq!(through(way, Op::SUB), answer);
        let status = Command::new(std::env::current_exe().unwrap()).arg(way).output().unwrap().status;
        assert!(traps.contains(&status.signal()), "{way}: {status}");
    }
}
