mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use std::panic::{self, AssertUnwindSafe};

use moot::{
    Bits, Chain, Counts, Index, Names, Numbers, Offsets, Priorities, Queue, Ranks, Seen, Sorted, Text,
};

fn main() {
    moot::count_blocks();
    for check in [vectors, nested, owners, sequences, sets, maps, bounds] {
        check();
        assert_eq!(moot::live_blocks(), 0);
    }
    println!("containers work");
}

fn vectors() {
    let mut numbers = Numbers::default();
    assert_eq!((numbers.pop(), moot::live_blocks(), &numbers[..]), (None, 0, &[][..]));
    numbers.extend([5, 1, 4]);
    numbers.push(2);
    numbers.insert(1, 9);
    let copy = numbers.clone();
    assert_eq!((numbers.remove(0), moot::live_blocks()), (5, 2));
    moot::sort(&mut numbers);
    for number in &mut numbers {
        *number *= 10;
    }
    numbers[0] += 1;
    assert_eq!(format!("{numbers:?} {copy:?}"), "[11, 20, 40, 90] [5, 9, 1, 4, 2]");
    assert_eq!(std::thread::spawn(move || moot::total(&numbers)).join().unwrap(), 161);

    let offsets: Offsets = (0..3usize).collect();
    assert_eq!(offsets.iter().sum::<usize>(), 3);
    let mut names = Names::new();
    unsafe { names.push(c"one".as_ptr()) };
    assert_eq!(names.len(), 1);
}

fn nested() {
    let mut rows = moot::triangle(3);
    rows[0].push(0);
    rows.push([7].into_iter().collect());
    let (copy, last) = (rows.clone(), rows.pop().unwrap());
    rows.truncate(1);
    assert_eq!(format!("{copy:?} {rows:?} {last:?}"), "[[1, 0], [2, 2], [3, 3, 3], [7]] [[1, 0]] [7]");
}

fn owners() {
    let mut tickets: moot::Tickets = [1, 10, 100].map(|number| moot::Ticket { number }).into_iter().collect();
    let first = tickets.pop_front();
    drop(tickets);
    assert_eq!(moot::tickets_returned(), 110);
    drop(first);
    assert_eq!(moot::tickets_returned(), 111);

    let inner = moot::folder("inner".into(), Default::default());
    let copy = moot::folder("outer".into(), [inner].into_iter().collect()).clone();
    assert_eq!(copy.inside[0].name, "inner".into());
    assert_eq!(moot::triangle(2), moot::triangle(2));
}

fn sequences() {
    let mut queue: Queue = [2.0, 3.0].into_iter().collect();
    queue.push_front(1.0);
    queue[2] += 0.5;
    assert_eq!((queue.get(3), queue.front(), queue.back()), (None, Some(&1.0), Some(&3.5)));
    assert_eq!((queue.pop_front(), queue.iter().sum::<f64>()), (Some(1.0), 5.5));

    let mut chain: Chain = (1..=3).collect();
    assert_eq!((chain.pop_back(), chain.clone()), (Some(3), (1..=2).collect()));
    chain.clear();
    assert_eq!((chain.pop_front(), chain.front()), (None, None));

    let mut priorities: Priorities = [3, 9, 4].into_iter().collect();
    assert_eq!(priorities.top(), Some(&9));
    assert_eq!(std::iter::from_fn(|| priorities.pop()).collect::<Vec<_>>(), [9, 4, 3]);
}

fn sets() {
    let mut sorted: Sorted = [3, 1, 2].into_iter().collect();
    assert_eq!((sorted.remove(&2), sorted.contains(&2), &sorted[..]), (true, false, &[1, 3][..]));
    let mut seen: Seen = (0..100).collect();
    assert_eq!((seen.add(5), seen.remove(&99), seen.iter().sum::<i32>()), (false, true, 4851));
    let ranks: Ranks = (0..1000).rev().collect();
    assert!(ranks.iter().copied().eq(0..1000));
    let bits: Bits = [700, 3].into_iter().collect();
    assert_eq!((format!("{bits:?}").as_str(), bits.contains(4)), ("{3, 700}", false));
}

fn maps() {
    let mut counts = Counts::new();
    for key in [7u64, 8, 7] {
        *counts.get_or_put(key, 0usize) += 1;
    }
    *counts.get_mut(&8).unwrap() += 10;
    assert_eq!((counts.get(&7), counts.get(&9), counts.len()), (Some(&2), None, 2));
    assert_eq!(counts.iter().map(|(key, count)| *key as usize * count).sum::<usize>(), 102);

    let long = "a key that is too long to lie in the string itself";
    let mut index = Index::new();
    assert!(index.put(Text::from(long), (0..2).collect()) && !index.put(long.into(), (0..3).collect()));
    index.get_or_put("b".into(), Numbers::new()).push(1);
    assert_eq!(format!("{:?}", index.clone()), format!("{{{long:?}: [0, 1, 2], \"b\": [1]}}"));
    assert!(index.remove(&long.into()));
    for (key, _) in &index {
        assert_eq!(key.to_string(), "b");
    }
}

fn bounds() {
    let (mut numbers, queue) = ((0..2).collect::<Numbers>(), Queue::new());
    let calls: [&mut dyn FnMut(&mut Numbers); 4] = [
        &mut |numbers| numbers[2] = 0,
        &mut |numbers| numbers.insert(3, 0),
        &mut |numbers| _ = numbers.remove(2),
        &mut |_| _ = queue[0].abs(),
    ];
    panic::set_hook(Box::new(|_| ()));
    let panics = calls.map(|call| panic::catch_unwind(AssertUnwindSafe(|| call(&mut numbers))).is_err());
    drop(panic::take_hook());
    assert_eq!(panics, [true; 4]);
}
