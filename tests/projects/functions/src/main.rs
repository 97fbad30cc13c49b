mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use std::panic::{self, UnwindSafe};

use moot::Point;

fn main() {
    references();
    slices();
    callbacks();
    names();
    ownership();
    assert_eq!(moot::countdown(3).iter().collect::<Vec<_>>(), [30, 20, 10]);
    println!("functions work");
}

fn references() {
    let mut point = Point { x: 1.0, y: 2.0 };
    moot::shift(&mut point, &Point { x: 4.0, y: 0.0 });
    *moot::larger(&mut point) += 0.5;
    assert_eq!(moot::operator_plus(point, point), Point { x: 11.0, y: 4.0 });
}

fn slices() {
    assert_eq!((moot::dot(&[1.0, 2.0], &[3.0, 4.0]), moot::dot(&[], &[])), (11.0, 0.0));
    let mut values = [9; 3];
    moot::count_up(&mut values);
    assert_eq!(values, [0, 1, 2]);
    assert_eq!(moot::corner(2, 3, &[1, 2, 3, 4, 5, 6]), 6);
    assert_eq!(moot::last_axis(&[1.0, 2.0, 3.0]), 3.0);
    assert_eq!(unsafe { moot::length_of(c"four".as_ptr()) }, 4usize);

    assert!(complaint(|| moot::dot(&[1.0], &[])).contains("dot: the length of `b` must be `n`"));
    assert!(complaint(|| moot::count_up(&mut [0; 256])).contains("`values` is too long for `n`"));
    assert!(complaint(|| moot::corner(2, 3, &[0; 5])).contains("must be `rows * columns`"));
    assert!(complaint(|| moot::corner(-1, -1, &[0])).contains("`rows` is negative"));
}

fn callbacks() {
    extern "C" fn increment(value: i32) -> i32 {
        value + 1
    }
    extern "C" fn number(coordinate: &mut f64, axis: usize) {
        *coordinate = axis as f64 + 1.0;
    }
    assert_eq!(moot::apply(increment, 1), 3);
    let mut point = Point::default();
    moot::visit(&mut point, number);
    assert_eq!(point, Point { x: 1.0, y: 2.0 });
    assert_eq!([true, false].map(|negate| moot::choose(negate).map(|step| step(2))), [Some(-2), None]);
}

fn names() {
    assert_eq!((moot::square_int(3), moot::square_double(0.5), moot::square_size_t(4usize)), (9, 0.25, 16));
    assert_eq!(moot::r#match(moot::Option { r#type: 1, self_: 20 }, 300, moot::n), 326);
    assert_eq!([moot::r#gen(), moot::crate_(), moot::remove(4), moot::größe(4)], [1, 2, 3, 4]);
}

fn ownership() {
    let first = moot::buffer(&[7, 8]);
    let second = first.clone();
    assert_eq!((moot::buffers(), second.size), (2, 2));
    moot::drop(first);
    assert_eq!((moot::buffers(), moot::peek(&unsafe { moot::view(&second) })), (1, 7));
    drop(second);
    assert_eq!(moot::buffers(), 0);
}

fn complaint<T>(call: impl FnOnce() -> T + UnwindSafe) -> String {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| ()));
    let outcome = panic::catch_unwind(call);
    panic::set_hook(hook);
    let payload = outcome.err().expect("it panics");
    payload
        .downcast_ref::<&str>()
        .map_or_else(|| payload.downcast_ref::<String>().unwrap().clone(), |&it| it.into())
}
