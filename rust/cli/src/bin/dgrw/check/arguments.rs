//! The arguments of `dgrw check`.

use std::path::PathBuf;

use clap::{ValueEnum, value_parser};
use dgrw::{Fairness, StrategyFormat};

use crate::translate::Shape;

/// Check properties of a DTMC, CTMC or MDP, with proven bounds
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A model in the PRISM language, a .jani, .umb or .drn file, or a .tra file with any .lab, .sta, .srew and .trew beside it
    pub(super) model: PathBuf,

    /// A property file. Without any property, those of a JANI file are checked; any other model is built and its size printed
    #[arg(value_name = "PROPS")]
    pub(super) properties: Option<PathBuf>,

    /// A property, checked after those of the file; may be repeated
    #[arg(long, value_name = "PROPERTY", allow_hyphen_values = true)]
    pub(super) pf: Vec<String>,

    /// Check only these properties, by name or by number from 1
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub(super) prop: Vec<String>,

    /// Values for undefined constants. With ranges, as in N=2:8 or p=0.1:0.1:0.5, every combination is checked
    #[arg(long = "const", value_name = "N=3,p=0.5")]
    pub(super) constants: Vec<String>,

    /// A HOA file of automata, whose atoms are labels or state expressions: gives the probability that
    /// each accepts. They must be deterministic, or for a maximum good for MDPs
    #[arg(long, value_name = "FILE")]
    pub(super) automaton: Vec<PathBuf>,

    /// With --automaton on an MDP: the greatest probability over all strategies (the default)
    #[arg(long, requires = "automaton", conflicts_with = "min")]
    max: bool,

    /// With --automaton on an MDP: the least probability over all strategies
    #[arg(long, requires = "automaton")]
    pub(super) min: bool,

    /// Read the numbers of a .tra file as rates, even if none is above 1
    #[arg(long)]
    pub(super) ctmc: bool,

    /// Range over the strategies that are fair to every choice, as PRISM's -fair
    #[arg(long, conflicts_with = "fair_modules")]
    fair: bool,

    /// Range over the strategies under which each module that can move infinitely often does so
    #[arg(long)]
    fair_modules: bool,

    /// Build only the states that the properties need: none past those in which all are decided
    #[arg(long)]
    pub(super) on_the_fly: bool,

    /// How to solve the states that graph analysis leaves open
    #[arg(long, value_enum, default_value_t = Method::Interval)]
    pub(super) method: Method,

    /// How far the bounds may be apart, relative to the value
    #[arg(long, value_name = "EPS", default_value = "1e-6", value_parser = precision)]
    pub(super) precision: f64,

    /// How far a Pareto curve may lie from the true one, relative to each objective's greatest value. It is
    /// refined further, towards --precision, as far as is cheap [default: 0.01, and more from five objectives on]
    #[arg(long, value_name = "EPS", value_parser = precision)]
    pub(super) pareto_error: Option<f64>,

    /// The shape of the acceptance condition that formulas are checked with; `generic` is the fastest
    #[arg(long, value_enum, default_value_t = Shape::Generic)]
    pub(super) acceptance: Shape,

    /// The number of threads; results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,

    /// Write an optimal strategy for the one property
    #[arg(long, value_name = "FILE")]
    pub(super) export_strategy: Option<PathBuf>,

    /// How to write that strategy
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t = Format::Jsonl, requires = "export_strategy")]
    pub(super) strategy_format: Format,

    /// Write the value of the one property in every state, as CSV
    #[arg(long, value_name = "FILE")]
    pub(super) export_vector: Option<PathBuf>,

    /// Write the model, with its labels, rewards and variables, as UMB
    #[arg(long, value_name = "FILE.umb")]
    pub(super) export_model: Option<PathBuf>,

    /// Write all results as CSV
    #[arg(long, value_name = "FILE")]
    pub(super) csv: Option<PathBuf>,

    /// Draw the results over the last range in --const
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,

    /// Print one JSON line for each property
    #[arg(long)]
    pub(super) json: bool,
}

impl Arguments {
    pub(super) fn fairness(&self) -> Fairness {
        match (self.fair, self.fair_modules) {
            (true, _) => Fairness::Choices,
            (_, true) => Fairness::Modules,
            _ => Fairness::None,
        }
    }
}

const EXAMPLES: &str = "\
Examples:
  dgrw check examples/pnueli-zuck.nm examples/table1.props
  dgrw check examples/pnueli-zuck.nm --pf 'Pmin=? [ G (p1=10 => p2!=10) ]'
  dgrw check examples/robot.nm examples/robot.props --const slip=0.1 --json
  dgrw check examples/robot.nm --const slip=0.1 --automaton examples/patrol.hoa
  dgrw check examples/robot.nm examples/robot.props --const slip=0:0.05:0.3 --plot slip.svg
  dgrw check exported.tra --pf 'P>=0.99 [ F<=100 \"done\" ]'";

fn precision(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|&number| 0.0 < number && number < 1.0);
    number.ok_or("expected a number between 0 and 1, such as 1e-9")
}

#[derive(ValueEnum, Clone, Copy, Debug)]
pub(super) enum Method {
    /// Interval iteration, with direct solving where that is faster
    Interval,
    /// A linear program, for small models
    Lp,
}

impl From<Method> for dgrw::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Interval => Self::Interval,
            Method::Lp => Self::LinearProgram,
        }
    }
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    /// JSON lines, one for each state and value of the memory
    Jsonl,
    /// The Markov chain that it induces, as PRISM's .tra file, with a .sta and a .lab beside it
    Tra,
    /// That chain for Graphviz
    Dot,
}

impl From<Format> for StrategyFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Jsonl => Self::JsonLines,
            Format::Tra => Self::Tra,
            Format::Dot => Self::Dot,
        }
    }
}
