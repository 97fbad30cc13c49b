//! The command line.

use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use crate::moot::{self, AnyPotential, Settings, Simulation};

/// About 3 GB of them in three dimensions and double precision.
const MOST_ATOMS: u64 = 27_000_000;

/// Molecular dynamics of two species of atom in a periodic box, in Lennard-Jones units.
#[derive(Parser)]
pub struct Options {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a simulation, and print its energies per atom
    Run(Run),
    /// Time both layouts on one system, and print the ratios
    Compare(Model),
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub model: Model,
    /// How the atoms lie in memory
    #[arg(long, default_value = "soa")]
    pub layout: Layout,
    /// The number of steps
    #[arg(long, default_value_t = 1000)]
    pub steps: u64,
    /// The number of steps from one report and frame to the next
    #[arg(long, default_value = "100")]
    pub every: NonZeroU64,
    /// Write the frames to this file, in XYZ format
    #[arg(long, value_name = "FILE")]
    pub trajectory: Option<PathBuf>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Model {
    /// The number of atoms along each axis
    #[arg(long, default_value_t = 10, value_parser = value_parser!(u16).range(2..))]
    side: u16,
    /// 2 or 3
    #[arg(long, default_value_t = 3, value_parser = value_parser!(u32).range(2..=3))]
    pub dimensions: u32,
    /// Compute in float, not in double
    #[arg(long)]
    float: bool,
    /// The potential between atoms of one species
    #[arg(long, default_value = "lennard-jones")]
    like: Potential,
    /// The potential between atoms of different species
    #[arg(long, default_value = "morse")]
    unlike: Potential,
    /// Atoms per unit of volume
    #[arg(long, default_value_t = 0.8, value_parser = positive)]
    density: f64,
    /// The temperature at the start
    #[arg(long, default_value_t = 1.0, value_parser = not_negative)]
    temperature: f64,
    /// The distance at which the potentials end
    #[arg(long, default_value_t = 2.5, value_parser = positive)]
    cutoff: f64,
    /// The length of a step
    #[arg(long, default_value_t = 0.004, value_parser = positive)]
    pub time_step: f64,
    /// Chooses the first velocities
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Layout {
    /// An array for each field
    Soa,
    /// One array of structs
    Vec,
}

#[derive(Clone, Copy, ValueEnum)]
enum Potential {
    LennardJones,
    Morse,
    SoftSpheres,
}

impl Model {
    pub fn atoms(&self) -> u64 {
        u64::from(self.side).pow(self.dimensions)
    }

    pub fn box_width(&self) -> f64 {
        f64::from(self.side) / self.density.powf(1.0 / f64::from(self.dimensions))
    }

    pub fn start(&self, layout: Layout) -> Result<Simulation, String> {
        let (atoms, width, cutoff) = (self.atoms(), self.box_width(), self.cutoff);
        if atoms > MOST_ATOMS {
            return Err(format!("--side {} gives {atoms} atoms, and the limit is {MOST_ATOMS}", self.side));
        } else if width < 2.0 * cutoff {
            return Err(format!(
                "the box is {width:.2} wide, which is less than twice the cutoff of {cutoff}: \
                 raise --side, or lower --density or --cutoff"
            ));
        }
        let settings = Settings {
            side: self.side.into(),
            r#box: width,
            cutoff,
            temperature: self.temperature,
            time_step: self.time_step,
            seed: self.seed,
            like: self.like.with_constants(),
            unlike: self.unlike.with_constants(),
        };
        let layout = match layout {
            Layout::Soa => moot::Layout::soa,
            Layout::Vec => moot::Layout::vec,
        };
        Ok(moot::start(&settings, layout, self.float, self.dimensions == 2))
    }
}

impl Potential {
    fn with_constants(self) -> AnyPotential {
        match self {
            Self::LennardJones => moot::LennardJonesPair { depth: 1.0, diameter: 1.0 }.into(),
            Self::Morse => moot::MorsePair { depth: 1.0, steepness: 5.0, rest: 1.12 }.into(),
            Self::SoftSpheres => moot::SoftSpheresPair { stiffness: 100.0, diameter: 1.12 }.into(),
        }
    }
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.ok_or("it must be a number, and not negative")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    not_negative(text).ok().filter(|&number| number > 0.0).ok_or("it must be a number above zero")
}
