use std::panic::catch_unwind;

use moot::{Axis, Letter, P3, Survey, Terrain, View_const_double_1, View_double_2};

mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

unsafe extern "C" {
    safe fn from_c() -> i32;
    safe fn from_cxx() -> i32;
}

fn instances_are_named_by_their_values() {
    let point: P3 = moot::extended(moot::Point_double_2 { at: [1.0, 2.0] }, 3.0);
    assert_eq!(moot::dot_P3_P3(point, moot::ones_P3()), 6.0);
    assert_eq!(moot::ones_Point_float_4().at, [1.0f32; 4]);
    let places = moot::Places { at: [3usize, 4] };
    assert_eq!(moot::dot_Places_Places(places, places), 25usize);
    assert_eq!(moot::last_cell(moot::Offset_minus_1_true { cells: [1, 2], marks: [0; 2] }), 2);
    assert_eq!(moot::length_of(moot::Ray_y { parts: [3.0, 4.0] }), 5.0);
    assert_eq!(moot::max(&1.5, &2.5), 2.5);
}

fn habits_from_cpp_come_across() {
    assert_eq!((moot::letter_of(Axis::x), Letter::x.0, moot::UP), (Letter::x, 7, Axis::z));
    assert_eq!((moot::times_int_int(2, 3), moot::times_int(2), moot::Count::MAX), (6, 20, u32::MAX));
    assert_eq!(moot::halver().unwrap()(9), 4);
}

fn a_min_heap_gives_the_least_first() {
    let mut soonest: moot::Soonest = [5, -1, 3].into_iter().collect();
    assert_eq!((soonest.top(), soonest.len()), (Some(&-1), 3));
    assert_eq!(std::iter::from_fn(|| soonest.pop()).collect::<Vec<_>>(), [-1, 3, 5]);
}

fn a_grid_owns_its_elements() {
    let mut terrain = Terrain::new([2, 3]);
    assert_eq!((terrain.shape(), terrain.strides(), terrain.len()), ([2, 3], [3, 1], 6));
    terrain[[1, 0]] = 4.0;
    *terrain.get_mut([0, 2]).unwrap() = 1.0;
    let copy = terrain.clone();
    terrain.as_mut_slice()[0] = 9.0;
    assert_eq!(copy.as_slice(), [0.0, 0.0, 1.0, 4.0, 0.0, 0.0]);
    assert_eq!((copy.get([0, 3]), copy.get([2, 0]), copy.get([usize::MAX; 2])), (None, None, None));
    assert_eq!(format!("{:?}", moot::ramp(1, 2)), "[1, 2] of [0.0, 1.0]");
    assert!(copy != terrain && moot::ramp(2, 3) != moot::ramp(3, 2) && copy == copy.clone());
    assert!(Terrain::default().as_slice().is_empty() && Terrain::new([0, 5]).iter().len() == 0);

    let tallies: &[usize] = &moot::Tallies::new([2, 1, 2]).view().iter().copied().collect::<Vec<_>>();
    assert_eq!(tallies, [0; 4]);
    let mut labels = moot::Labels::new([2]);
    labels[[1]] = "a label too long to lie in the struct".into();
    assert_eq!(labels.clone()[[1]], labels[[1]]);
    let terrains: moot::Terrains = [copy, terrain].into_iter().collect();
    assert_eq!(std::thread::spawn(move || terrains[1][[0, 0]]).join().unwrap(), 9.0);
}

fn slices_are_lent_without_a_copy() {
    let mut heights = vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let survey: moot::SameSurvey = Survey::new(&heights, [2, 3]);
    assert_eq!((moot::total(survey), survey[[1, 0]]), (21.0, 4.0));
    assert_eq!(unsafe { moot::address_of(survey) }, heights.as_ptr());
    let mut part = View_double_2::new(&mut heights[2..], [2, 2]);
    moot::scale(&mut part, 10.0);
    assert_eq!(moot::total(&part), 180.0);
    *moot::corner(part) = 0.0;
    assert_eq!(heights, [1.0, 2.0, 0.0, 40.0, 50.0, 60.0]);

    let mut sums = vec![1.0, 2.0];
    moot::add_to(&mut sums, &[0.5, 0.25]);
    moot::add_to(&mut sums[1..], &vec![1.0]);
    assert_eq!(sums, [1.5, 3.25]);
}

fn shapes_and_indices_are_checked() {
    let four = [0.0; 4];
    for shape in [[2, 3], [1, 3], [0, 4], [(1 << 63) + 2, 2], [usize::MAX, 0]] {
        assert!(Survey::try_new(&four, shape).is_none(), "{shape:?}");
    }
    assert_eq!(moot::total(Survey::new(&[], [0, 3])), 0.0);
    std::panic::set_hook(Box::new(|_| {}));
    let panics =
        [catch_unwind(|| Survey::new(&four, [3, 2])[[0, 0]]), catch_unwind(|| moot::ramp(2, 2)[[0, 2]])];
    drop(std::panic::take_hook());
    assert_eq!(
        panics.map(|panic| *panic.unwrap_err().downcast::<String>().unwrap()),
        ["the shape [3, 2] does not fit 4 elements", "index [0, 2] is out of bounds for shape [2, 2]"]
    );
}

fn views_come_back_with_their_strides() {
    extern "C" fn last(row: View_const_double_1<'_>) -> f64 {
        row[[row.len() - 1]]
    }

    let mut terrain = moot::ramp(2, 3);
    let mut turned: Survey = moot::transpose(&terrain);
    assert_eq!((turned.shape(), turned.strides(), turned[[2, 1]]), ([3, 2], [1, 3], 5.0));
    assert!(turned.iter().eq(&[0.0, 3.0, 1.0, 4.0, 2.0, 5.0]));
    assert!(moot::backwards(moot::row(&terrain, 1)).iter().eq(&[5.0, 4.0, 3.0]));
    moot::skip_row(&mut turned);
    assert_eq!(moot::sum_over_rows(turned, last), 9.0);
    moot::scale(moot::slice(&mut terrain, 1, 1, 2), -1.0);
    moot::scale(terrain.view_mut(), 2.0);
    assert_eq!(terrain.as_slice(), [0.0, -2.0, 4.0, 6.0, -8.0, 10.0]);

    let study = unsafe { moot::study_of(&terrain) };
    assert_eq!(unsafe { study.survey.view() }, terrain.view());
}

fn main() {
    instances_are_named_by_their_values();
    habits_from_cpp_come_across();
    a_min_heap_gives_the_least_first();
    a_grid_owns_its_elements();
    slices_are_lent_without_a_copy();
    shapes_and_indices_are_checked();
    views_come_back_with_their_strides();
    assert_eq!((from_c(), from_cxx()), (1, 1));
    println!("numeric code works");
}
