mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use moot::{Latest, Numbers, Point, Route, Settings, Words};

const LONG: &str = "a word that is too long to lie in the string itself";

fn main() {
    // No other thread has started.
    unsafe { moot::count_blocks() };
    stacks();
    window();
    settings();
    others();
    assert_eq!(moot::live_blocks(), 0);
    println!("methods work");
}

fn stacks() {
    let mut numbers = Numbers::new();
    assert!(numbers.is_empty() && numbers.pop().is_none() && numbers.top().is_none());
    numbers.reserve(100);
    numbers.push(3);
    numbers.extend([1, 2]);
    numbers.sort();
    *numbers.bottom() += 10;
    assert_eq!((numbers.len(), format!("{numbers:?}")), (3, "[11, 2, 3]".into()));
    assert_eq!(numbers, [11, 2, 3].into_iter().collect());
    assert_eq!(std::thread::spawn(move || numbers.pop()).join().unwrap(), Some(3));

    let mut words = Words::default();
    words.repeat(&LONG.into(), 2);
    let (top, copy) = (words.top().unwrap(), words.clone());
    drop(words);
    assert_eq!([top.to_string(), copy[1].to_string()], [LONG; 2]);
}

fn window() {
    let mut latest: Latest = [1.0, 2.0].into_iter().collect();
    latest.push(&3.0);
    latest[0] += 0.5;
    assert_eq!((latest.len(), latest[0], latest.get(1), latest.get(2)), (2, 2.5, Some(&3.0), None));
}

fn settings() {
    let mut settings: Settings = [(LONG.into(), 1), ("b".into(), 2), (LONG.into(), 3)].into_iter().collect();
    *settings.get_mut(&"b".into()).unwrap() += 5;
    assert_eq!((settings.len(), settings.get(&"c".into())), (2, None));
    assert_eq!(
        format!("{:?}", settings.clone().iter().collect::<Vec<_>>()),
        format!("[({LONG:?}, 3), (\"b\", 7)]")
    );
}

fn others() {
    let mut route: Route = (1..4).collect();
    assert_eq!((route.pop(), route.iter().sum::<i32>()), (Some(3), 3));

    let mut point = Point { x: 0.0, y: 4.0 };
    point.shift(&[1.0, 1.0]);
    moot::shift(&mut point, &[1.0]);
    assert_eq!(point.norm(), 5.0);
}
