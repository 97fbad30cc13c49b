mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use moot::{AnyShape, Circle, Json, Particle, Place, Slab, Tile};

unsafe extern "C" {
    safe fn from_c() -> i32;
    safe fn from_cxx() -> i32;
}

fn main() {
    plain_enums();
    owning_enums();
    odd_enums();
    mixed();
    plain_columns();
    owning_columns();
    assert_eq!((from_c(), from_cxx(), moot::live_tickets()), (1, 1, 0));
    println!("dynamic types and columns work");
}

fn plain_enums() {
    let mut shape = AnyShape::from(Tile { side: 3_usize });
    assert_eq!(format!("{} {shape:?}", moot::AREA(&shape)), "9 Tile(Tile { side: 3 })");
    assert_eq!(moot::place(shape), moot::Placed { layer: 7, shape });
    assert_eq!(moot::square(2.0), AnyShape::Slab(Slab { width: 2.0, depth: 2.0 }));
    moot::make_round(&mut shape).radius += 1.0;
    assert_eq!(shape, AnyShape::Circle(Circle { radius: 2.0 }));
    assert_eq!(AnyShape::default(), Circle::default().into());

    let mut shapes: moot::Shapes = [shape, moot::square(2.0)].into_iter().collect();
    shapes[0] = moot::square(1.0);
    assert_eq!(shapes.pop(), Some(moot::square(2.0)));
    assert_eq!(moot::total(&shapes, &moot::Sorted::new()), 1.0);
}

fn owning_enums() {
    let inner = [Json::int64_t(1_i64), moot::issue(5).into(), moot::String::from("text").into()];
    let tree = Json::from(inner.into_iter().collect::<moot::Array>());
    let mut copy = tree.clone();
    assert_eq!(format!("{copy:?}"), "Vec_Json([int64_t(1), Ticket(Ticket { number: 5 }), String(\"text\")])");
    assert!(copy == tree && moot::live_tickets() == 2);
    if let Json::Vec_Json(items) = &mut copy {
        items[1] = true.into();
    }
    assert_eq!(moot::live_tickets(), 1);
    std::thread::spawn(|| moot::discard(tree)).join().unwrap();
    assert_eq!(moot::live_tickets(), 0);

    drop([moot::Guarded::from(moot::issue(1)), Circle::default().into()]);
    assert_eq!((moot::closed(), moot::live_tickets()), (2, 0));
}

fn odd_enums() {
    assert!(matches!(moot::bond(1.5), moot::Potential::Bond(bond) if bond.length == 1.5_f32));
    assert_ne!(moot::Integer::long(1), moot::Integer::long_long(1));
    assert_eq!(moot::Integer::from(0.5), moot::Integer::double(0.5));
    let moot::LabelFields::const_char_ptr(text) = *moot::named() else { panic!("the label is a number") };
    assert_eq!(unsafe { std::ffi::CStr::from_ptr(text) }, c"name");
}

fn mixed() {
    let mut sorted = moot::Sorted::new();
    sorted.extend([moot::square(2.0), Tile { side: 1 }.into()]);
    sorted.push(moot::square(3.0));
    let members = sorted.members_mut();
    (members.Tile[0].side, members.Slab[1].depth) = (2, 1.0);
    assert!(sorted.len() == 3 && sorted.members().Circle.is_empty());
    assert_eq!(moot::total(&moot::Shapes::new(), &sorted.clone()), 11.0);
    sorted.clear();
    assert!(sorted.is_empty());

    let heaped: moot::Heaped = [moot::issue(4).into(), Json::int64_t(2)].into_iter().collect();
    let copy = heaped.clone();
    assert_eq!((copy.members().Ticket[0].number, moot::live_tickets()), (4, 2));
}

fn plain_columns() {
    let particle = |id: usize| Particle {
        place: Place { x: id as f32, y: 0.0 },
        speed: Place { x: 0.5, y: 2.0 },
        id,
        spin: [1, 2, 3],
        shape: moot::square(1.0),
    };
    let mut particles = moot::Particles::default();
    assert!(particles.columns().id.is_empty() && particles.pop().is_none() && particles.get(0).is_none());
    particles.reserve(2);
    particles.extend((0..100).map(particle));
    particles.truncate(3);
    moot::advance(&mut particles);

    let moot::ParticleColumnsMut { place, speed, spin, shape, .. } = particles.columns_mut();
    place.y.copy_from_slice(speed.y);
    (spin[2][1], shape[2]) = (9, Circle { radius: 1.0 }.into());
    let columns = particles.columns();
    assert_eq!((columns.place.x, columns.id), (&[0.5, 1.5, 2.5][..], &[0_usize, 1, 2][..]));
    let last = particles.clone().pop().unwrap();
    assert_eq!((last.place.y, last.spin, moot::AREA(&last.shape)), (2.0, [1, 9, 3], 3.0));
    assert_eq!(particles.get(2), Some(last));
    assert_eq!(moot::back(&particles), last);

    particles.insert(1, particle(7));
    assert_eq!(particles.remove(0).id, 0);
    assert_eq!(particles.iter().map(|particle| particle.id).collect::<Vec<_>>(), [7, 1, 2]);
}

fn owning_columns() {
    let mut guests: moot::Guests = (0..10).map(moot::guest).collect();
    let (copy, third) = (guests.clone(), guests.get(3).unwrap());
    assert_eq!((third.age, guests.pop().unwrap().age), (3, 9));
    assert_eq!(moot::live_tickets(), 20);
    guests.clear();
    assert_eq!(copy.columns().name[9], third.name);
    assert_eq!(moot::live_tickets(), 11);
}
