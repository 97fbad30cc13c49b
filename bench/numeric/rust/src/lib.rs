//! The work of `layout.moot` and `shapes.moot`, with `soa_derive` and with an enum.

use soa_derive::StructOfArray;

const ELEMENTS: usize = 1_000_000;

unsafe extern "C" {
    safe fn contest_random() -> u32;
    safe fn contest_size(size: usize) -> usize;
    safe fn contest_start();
    safe fn contest_stop();
}

fn timed<T>(work: impl FnOnce() -> T) -> T {
    contest_start();
    let result = std::hint::black_box(work());
    contest_stop();
    result
}

#[derive(StructOfArray)]
pub struct Particle {
    pub x: f32,
    pub y: f32,
    pub z: f32,
    pub vx: f32,
    pub vy: f32,
    pub vz: f32,
    pub mass: f32,
    pub charge: f32,
    pub energy: f64,
    pub age: f64,
    pub id: u64,
    pub cell: u64,
}

fn particles() -> ParticleVec {
    let mut all = ParticleVec::new();
    for id in 0..contest_size(ELEMENTS) as u64 {
        let r = (contest_random() >> 8) as f32;
        let (x, y, z, vx, vy, vz) = (r, r, r, 1.0, 2.0, 3.0);
        all.push(Particle { x, y, z, vx, vy, vz, mass: r, charge: 1.0, energy: 0.0, age: 0.0, id, cell: id });
    }
    all
}

#[no_mangle]
extern "C" fn derive_push() -> f64 {
    timed(particles).x[ELEMENTS - 1].into()
}

#[no_mangle]
extern "C" fn derive_sort() -> f64 {
    let mut all = particles();
    timed(|| all.as_mut_slice().sort_by(|a, b| a.mass.total_cmp(b.mass)));
    all.x[ELEMENTS / 3].into()
}

#[no_mangle]
extern "C" fn derive_retain() -> f64 {
    let mut all = particles();
    timed(|| all.retain(|particle| *particle.mass < (1 << 23) as f32));
    (all.len() as u64 + all.id[all.len() - 1]) as f64
}

enum Shape {
    Circle { radius: f64 },
    Rectangle { width: f64, height: f64 },
    Trapezoid { top: f64, bottom: f64, depth: f64 },
}
use Shape::{Circle, Rectangle, Trapezoid};

fn area(shape: &Shape) -> f64 {
    match *shape {
        Circle { radius } => 3.125 * radius * radius,
        Rectangle { width, height } => width * height,
        Trapezoid { top, bottom, depth } => (top + bottom) * depth / 2.0,
    }
}

fn overlap(a: &Shape, b: &Shape) -> f64 {
    match (a, b) {
        (Circle { radius }, Circle { radius: other }) => radius + other,
        (Circle { radius }, Rectangle { width, .. }) => radius * width,
        (Rectangle { height, .. }, Trapezoid { top, .. }) => height - top,
        (Trapezoid { depth, .. }, _) => depth + area(b),
        _ => 1.0,
    }
}

fn shapes() -> Vec<Shape> {
    let mut all = Vec::new();
    for _ in 0..ELEMENTS {
        let (kind, size) = (contest_random() % 3, f64::from(contest_random() % 100));
        all.push(match kind {
            0 => Circle { radius: size },
            1 => Rectangle { width: size, height: 2.0 },
            _ => Trapezoid { top: size, bottom: 2.0, depth: 3.0 },
        });
    }
    all
}

#[no_mangle]
extern "C" fn enum_one() -> f64 {
    let all = shapes();
    timed(|| all.iter().map(area).sum())
}

#[no_mangle]
extern "C" fn enum_two() -> f64 {
    let all = shapes();
    timed(|| all.windows(2).map(|pair| overlap(&pair[0], &pair[1])).sum())
}
