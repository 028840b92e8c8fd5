//! `dgrw-ltl2dstar`: the translator behind ltl2dstar's command line.

#[path = "dgrw/process.rs"]
mod process;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use dgrw::{Automaton, Condition, Error, ErrorKind, Limits, Result, Source, Syntax, Translator};

const IGNORED: &str = "Accepted, and without effect";

/// Translate one LTL formula in prefix notation as ltl2dstar does, to a deterministic Rabin or Streett
/// automaton with marks on its states
#[derive(Parser, Debug)]
#[command(name = "dgrw-ltl2dstar", version, after_help = EXAMPLES, max_term_width = 100, args_override_self = true)]
struct Arguments {
    /// The file with the formula; `-` is standard input
    #[arg(value_name = "IN")]
    formula: PathBuf,

    /// The file to write; `-` is standard output
    #[arg(value_name = "OUT")]
    file: PathBuf,

    /// The kind of automaton; `rabin,streett` is the one with fewer states
    #[arg(long, value_enum, default_value_t = Kind::Rabin)]
    automata: Kind,

    /// The format
    #[arg(long, value_enum, default_value_t = Format::Native, overrides_with_all = ["hoa", "dot"])]
    output_format: Format,

    /// Short for --output-format=hoa
    #[arg(short = 'H', overrides_with_all = ["output_format", "dot"])]
    hoa: bool,

    /// Short for --output-format=dot
    #[arg(short = 'D', overrides_with_all = ["output_format", "hoa"])]
    dot: bool,

    /// What to write: `automaton`, or `dot` for --output-format=dot
    #[arg(long, default_value = "automaton", value_name = "WHAT")]
    output: String,

    /// One more file to write; may be repeated
    #[arg(long, value_name = "FORMAT:FILE", value_parser = extra_output)]
    extra_output: Vec<(Format, PathBuf)>,

    /// Translate the negation of the formula
    #[arg(long, value_name = "yes|no", default_value = "no", value_parser = ["yes", "no"], hide_possible_values = true)]
    complement_input: String,

    /// What is read: only `ltl`
    #[arg(long, default_value = "ltl", value_name = "WHAT")]
    input: String,

    #[arg(short = 'B', hide = true)]
    reads_automaton: bool,

    #[arg(
        long = "ltl2nba",
        short = 't',
        value_name = "VALUE",
        allow_hyphen_values = true,
        help_heading = IGNORED,
        help = "What names a Büchi translator, or tunes Safra's construction",
        visible_aliases = [
            "safra", "bisimulation", "opt-acceptance", "dba-direct", "union", "stutter", "partial-stutter",
            "scheck", "alpha", "detailed-states", "trust-hoa-properties",
        ],
    )]
    _tuning: Vec<String>,

    #[command(flatten)]
    common: process::Common,
}

const EXAMPLES: &str = "\
Examples:
  echo 'G i a F b' | dgrw-ltl2dstar - -
  dgrw-ltl2dstar --ltl2nba=spin:ltl2ba --automata=streett --output-format=hoa formula.ltl automaton.hoa";

#[derive(ValueEnum, Clone, Copy, Debug)]
enum Kind {
    Rabin,
    Streett,
    #[value(name = "rabin,streett", alias = "streett,rabin")]
    Smaller,
    #[value(hide = true)]
    OriginalNba,
}

#[derive(ValueEnum, Clone, Copy, Debug)]
enum Format {
    /// `DRA v2 explicit` or `DSA v2 explicit`
    Native,
    Hoa,
    Dot,
}

fn extra_output(text: &str) -> std::result::Result<(Format, PathBuf), String> {
    let (format, file) =
        text.split_once(':').ok_or("expected a format and a file, as in hoa:a.hoa")?;
    Ok((Format::from_str(format, false)?, file.into()))
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|limits| run(&arguments, limits))
}

fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    if arguments.reads_automaton || arguments.input != "ltl" {
        return Err(unsupported("other input than --input=ltl"));
    }
    let format = match &*arguments.output {
        "automaton" if arguments.hoa => Format::Hoa,
        "automaton" if !arguments.dot => arguments.output_format,
        "automaton" | "dot" => Format::Dot,
        other => return Err(unsupported(&format!("--output={other}"))),
    };
    let automaton = translate(arguments, limits)?;
    // Nothing is written unless all can be.
    let outputs = [(format, arguments.file.clone())]
        .into_iter()
        .chain(arguments.extra_output.iter().cloned());
    let text = |format| match format {
        Format::Native => automaton.to_ltl2dstar(),
        Format::Hoa => automaton.to_hoa(None),
        Format::Dot => automaton.to_dot(None),
    };
    let texts =
        outputs.map(|(format, file)| Ok((text(format)?, file))).collect::<Result<Vec<_>>>()?;
    texts.iter().try_for_each(|(text, file)| write(text, file))
}

fn translate(arguments: &Arguments, limits: &Limits) -> Result<Automaton> {
    let mut translator = Translator::default();
    (translator.syntax, translator.acceptance, translator.limits) =
        (Syntax::Lbt, Condition::Generic, *limits);
    let automaton = translator.translate(&Source::read(&arguments.formula)?)?;
    let automaton =
        if arguments.complement_input == "yes" { automaton.complement() } else { automaton };
    let rabin = || automaton.to_rabin(limits)?.to_state_based(limits);
    let streett = || automaton.to_streett(limits)?.to_state_based(limits);
    match arguments.automata {
        Kind::Rabin => rabin(),
        Kind::Streett => streett(),
        Kind::Smaller => match (rabin(), streett()) {
            (Ok(rabin), Ok(streett)) if streett.state_count() < rabin.state_count() => Ok(streett),
            (Err(error), streett) if error.kind() == ErrorKind::Limit => streett,
            (rabin, _) => rabin,
        },
        Kind::OriginalNba => Err(unsupported("--automata=original-nba")),
    }
}

fn write(text: &str, file: &Path) -> Result<()> {
    let write =
        |out: &mut dyn Write| Ok(out.write_all(text.as_bytes()).and_then(|()| out.flush())?);
    if file == Path::new("-") {
        write(&mut std::io::stdout().lock())
    } else {
        process::write_file(file, write)
    }
}

fn unsupported(what: &str) -> Error {
    Error::input(format!(
        "dgrw-ltl2dstar does not support {what}, since it has no plugins and goes through no Büchi automaton; \
         `dgrw translate --acceptance buchi` writes one"
    ))
}
