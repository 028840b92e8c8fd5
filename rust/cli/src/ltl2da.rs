//! `dgrw-ltl2da`: the translator as PRISM and Storm call it.

mod process;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use dgrw_base::{Error, Limits, Result, Source};
use dgrw_ltl::{Formula, Formulas, Syntax};

/// PRISM stores an edge for every letter, and loads implicit labels faster, but they fill a file.
const MAX_IMPLICIT_EDGES: usize = 1 << 22;

/// Translate one LTL formula for `prism -ltl2datool` or `storm --ltl2datool`: write a complete
/// deterministic state-based automaton in HOA
#[derive(Parser, Debug)]
#[command(name = "dgrw-ltl2da", version, after_help = EXAMPLES, max_term_width = 100)]
struct Arguments {
    /// A file with the formula, as PRISM passes it, or the formula itself, as Storm does
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The file to write
    #[arg(value_name = "OUT")]
    output: PathBuf,

    /// PRISM's -fair and multi(...) need `rabin`
    #[arg(long, value_enum, env = "DGRW_ACCEPTANCE", default_value_t = Shape::GeneralizedRabin)]
    acceptance: Shape,

    #[command(flatten)]
    common: process::Common,
}

const EXAMPLES: &str = "\
Examples:
  prism model.nm model.props -ltl2datool dgrw-ltl2da
  DGRW_ACCEPTANCE=rabin prism model.nm model.props -fair -ltl2datool dgrw-ltl2da
  dgrw-ltl2da '& G F p0 F G p1' automaton.hoa";

#[derive(ValueEnum, Clone, Copy, Debug)]
enum Shape {
    #[value(alias = "")]
    GeneralizedRabin,
    Rabin,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|limits| run(&arguments, limits))
}

fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let from_file = arguments.input.exists();
    let (formulas, formula) = if from_file {
        parse(&Source::read(&arguments.input)?)?
    } else {
        parse_argument(&arguments.input)?
    };
    let automaton = dgrw_translate::translate(&formulas, formula, limits)?;
    let automaton = match arguments.acceptance {
        Shape::GeneralizedRabin => automaton.to_generalized_rabin(limits)?,
        Shape::Rabin => automaton.to_rabin(limits)?,
    };
    let automaton = automaton.to_state_based(limits)?;
    let letters = 2_usize.saturating_pow(automaton.atoms().len() as u32);
    let implicit =
        from_file && letters.saturating_mul(automaton.state_count()) <= MAX_IMPLICIT_EDGES;
    let text = if implicit { automaton.to_implicit_hoa(None)? } else { automaton.to_hoa(None)? };
    process::write_file(&arguments.output, |out| Ok(out.write_all(text.as_bytes())?))
}

/// A mistyped file name such as `formula.ltl` would also parse, as an atom, so it is refused.
fn parse_argument(argument: &Path) -> Result<(Formulas, Formula)> {
    let text = argument.to_string_lossy();
    let neither = format!("`{text}` is neither a file nor a formula");
    if text.contains('.') && !text.contains([' ', '"', '(']) {
        return Err(Error::input(neither));
    }
    parse(&Source::new("<formula>", text)).map_err(|error| error.context(neither))
}

/// The tools write LBT, or a part of Spot's syntax, and do not say which.
fn parse(source: &Source) -> Result<(Formulas, Formula)> {
    let attempt = |syntax| {
        let mut formulas = Formulas::new();
        formulas.parse(source, syntax).map(|formula| (formulas, formula))
    };
    attempt(Syntax::Lbt).or_else(|_| attempt(Syntax::Auto))
}
