//! The numbers that the solver has an instance for.

use crate::moot::{self, Complex, Limits, Outcome};

pub trait Scalar: Copy + Default {
    const NAME: &str;
    /// What a Matrix Market banner calls it.
    const FIELD: &str;
    /// The default, which leaves some digits to rounding.
    const TOLERANCE: f64;

    /// `None` if the value is too large for the type, or too small.
    fn narrowed(value: Complex) -> Option<Self>;
    /// With all the digits that it takes to read it back.
    fn text(self) -> String;
    fn solve(entries: &[(usize, usize, Self)], b: &[Self], x: &mut [Self], limits: Limits) -> Outcome;
}

impl Scalar for f32 {
    const NAME: &str = "float";
    const FIELD: &str = "real";
    const TOLERANCE: f64 = 1e-4;

    fn narrowed(value: Complex) -> Option<Self> {
        Some(value.re as f32).filter(|narrow| narrow.is_normal() || value.re == 0.0)
    }

    fn text(self) -> String {
        format!("{self:?}")
    }

    fn solve(entries: &[(usize, usize, Self)], b: &[Self], x: &mut [Self], limits: Limits) -> Outcome {
        let entries = entries.iter().map(|&(row, column, value)| moot::Entry_float { row, column, value });
        moot::solve_float(&entries.collect::<Vec<_>>(), b, x, limits)
    }
}

impl Scalar for f64 {
    const NAME: &str = "double";
    const FIELD: &str = "real";
    const TOLERANCE: f64 = 1e-10;

    fn narrowed(value: Complex) -> Option<Self> {
        Some(value.re)
    }

    fn text(self) -> String {
        format!("{self:?}")
    }

    fn solve(entries: &[(usize, usize, Self)], b: &[Self], x: &mut [Self], limits: Limits) -> Outcome {
        let entries = entries.iter().map(|&(row, column, value)| moot::Entry_double { row, column, value });
        moot::solve_double(&entries.collect::<Vec<_>>(), b, x, limits)
    }
}

impl Scalar for Complex {
    const NAME: &str = "complex";
    const FIELD: &str = "complex";
    const TOLERANCE: f64 = 1e-10;

    fn narrowed(value: Complex) -> Option<Self> {
        Some(value)
    }

    fn text(self) -> String {
        format!("{:?} {:?}", self.re, self.im)
    }

    fn solve(entries: &[(usize, usize, Self)], b: &[Self], x: &mut [Self], limits: Limits) -> Outcome {
        let entries = entries.iter().map(|&(row, column, value)| moot::Entry_Complex { row, column, value });
        moot::solve_complex(&entries.collect::<Vec<_>>(), b, x, limits)
    }
}
