use std::fmt;

use crate::driver::Rejected;

/// Why a build failed. It displays as the complete report, with the place of each fault.
pub struct Error(pub(crate) anyhow::Error);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.downcast_ref::<Rejected>() {
            Some(rejected) => rejected.fmt(formatter),
            None => write!(formatter, "error: {:#}", self.0),
        }
    }
}

/// `unwrap` and a `main` that returns an error both print this form, so it is the report too.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
