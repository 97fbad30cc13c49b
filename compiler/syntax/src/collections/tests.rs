use super::{Map, Set, Sort};
use std::collections::BTreeMap;

#[test]
fn a_map_agrees_with_the_standard_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for keys in [3, 8, 40, 3000] {
        let (mut map, mut expected) = (Map::default(), BTreeMap::new());
        for step in 0..20_000 {
            let key = random.u32(..keys).to_string();
            match random.u8(..4) {
                0 => assert_eq!(map.insert(key.clone(), step), expected.insert(key, step)),
                1 => assert_eq!(map.remove(key.as_str()), expected.remove(&key)),
                2 => assert_eq!(map.entry(key.clone()).or_insert(step), expected.entry(key).or_insert(step)),
                _ => assert_eq!(map.get(key.as_str()), expected.get(&key)),
            }
            assert_eq!(map.len(), expected.len());
        }
        assert_eq!(map.into_iter().collect::<BTreeMap<_, _>>(), expected);
    }
}

#[test]
fn a_set_keeps_the_order_of_first_insertion() {
    let mut set: Set<u32> = (0..100).rev().chain(0..100).collect();
    assert_eq!(set.as_slice(), (0..100).rev().collect::<Vec<_>>());
    set.clear();
    assert!(set.insert(7) && !set.insert(7) && !set.contains(&8));
}

#[test]
fn the_sort_is_stable_at_every_length() {
    let mut random = fastrand::Rng::with_seed(2);
    for length in (0..40).chain([1000]) {
        let mut pairs: Vec<(u8, usize)> = (0..length).map(|at| (random.u8(..9), at)).collect();
        let mut expected = pairs.clone();
        expected.sort();
        pairs.order_by_key(|it| it.0);
        assert_eq!(pairs, expected);
    }
}
