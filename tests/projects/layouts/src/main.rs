mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use std::ffi::{c_char, c_long};

use moot::*;

fn main() {
    enums();
    structs();
    awkward_structs();
    constants();
    println!("layouts agree");
}

fn enums() {
    assert_eq!(next(Colour::GREEN), Colour::BLUE);
    assert_eq!(format!("{:?} {:?}", Colour::CRIMSON, next(Colour::RED)), "RED Colour(1)");
    assert_eq!([Colour::GREEN, Colour(1000)].map(name_length), [5, -1000]);
    assert!(matches!(widest(), Wide::HIGH) && Wide::HIGH.0 == 1 << 32);
    assert_eq!(size_of::<Small>(), 1);
}

fn structs() {
    let mixed = |times: u8| Mixed {
        letter: times as c_char,
        wide: c_long::from(times) * -3,
        pair: [1, times.into()],
        count: usize::from(times),
        big: u64::from(times) << 40,
        flag: times == 2,
        colour: if times == 2 { Colour::BLUE } else { Colour::RED },
        grid: [[1.0; 3], [0.0, 0.0, times.into()]],
    };
    assert_eq!(doubled(mixed(1)), mixed(2));
    assert_eq!(volume(Cube { side: 3, depth: 0.5 }), 4.5);
    assert_eq!(swapped(Pair_size_t { first: 1usize, second: 2 }), Pair_size_t { first: 2, second: 1 });
    assert_eq!(bits(Number { real: 1.5 }), 1.5f32.to_bits());
    let mut tagged = Tagged::default();
    (tagged.anonymous_1.real, tagged.range.high) = (0.5, 2);
    assert_eq!(value_of(tagged), 2.5);
    assert_eq!(Unused::default().letter, 0);
}

fn awkward_structs() {
    assert_eq!(after_empty(Empty::default(), 7, HoldsEmpty { value: 30, ..Default::default() }), 37);
    let packed = repacked(1, Packed { tag: 9, value: 20 }, HalfPacked { tag: 0, value: 300.0 });
    assert_eq!(packed, Packed { tag: 9, value: 321 });
    assert_eq!([size_of::<Packed>(), size_of::<HalfPacked>(), align_of::<Line>()], [5, 10, 64]);
    assert_eq!(scaled(2, Line { values: [1.0, 2.0, 3.0] }).values, [2.0, 0.0, 6.0]);
    assert_eq!(gapped_value(gapped(8)), 8);
    assert_eq!(flag_sum(flags(7, 300)), 307);
    assert_eq!(tripled(third()), 1.0);
    assert_eq!(last_of_many(0, 0, 0, 0, 0, 3 << 70), 6 << 70);
}

fn constants() {
    let sides: [Id; SIDES as usize] = [0u32; 6];
    assert_eq!((sides.len(), LARGEST, TENTH, THIRD), (6, u64::MAX, 0.1f32, 1.0 / 3.0));
    assert_eq!((FAVOURITE, GREETING), (Colour::BLUE, c"say \"hi\"\n"));
    assert_eq!((PRIMES, UNIT.side), (&[2, 3, 5], 1));
}
