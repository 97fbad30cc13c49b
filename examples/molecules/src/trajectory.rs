//! A trajectory in XYZ format. Its comment lines give the box as extended XYZ does.

use std::fs::File;
use std::io::{self, BufWriter, Write as _};
use std::path::Path;

use crate::moot::Site;
use crate::options::Model;

/// Viewers know atoms by their element. Krypton has about twice the mass of argon, as the second species has.
const ELEMENTS: [&str; 2] = ["Ar", "Kr"];

pub struct Trajectory<'a> {
    path: &'a Path,
    file: BufWriter<File>,
}

impl<'a> Trajectory<'a> {
    pub fn create(path: &'a Path) -> Result<Self, String> {
        let file = File::create(path).map_err(|error| complaint(path, &error))?;
        Ok(Self { path, file: BufWriter::new(file) })
    }

    pub fn add_frame(&mut self, sites: &[Site], model: &Model, step: u64) -> Result<(), String> {
        self.write(sites, model, step).map_err(|error| complaint(self.path, &error))
    }

    fn write(&mut self, sites: &[Site], model: &Model, step: u64) -> io::Result<()> {
        let (width, time) = (model.box_width(), step as f64 * model.time_step);
        let lattice = format!("{width:.6} 0 0 0 {width:.6} 0 0 0 {width:.6}");
        writeln!(self.file, "{}", sites.len())?;
        writeln!(self.file, "Lattice=\"{lattice}\" Properties=species:S:1:pos:R:3 Time={time:.6}")?;
        for &Site { species, position: [x, y, z] } in sites {
            writeln!(self.file, "{} {x:.6} {y:.6} {z:.6}", ELEMENTS[usize::from(species)])?;
        }
        self.file.flush()
    }
}

fn complaint(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}
