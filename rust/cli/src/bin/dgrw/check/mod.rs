//! `dgrw check`.

mod arguments;
mod build;
mod export;
mod progress;
mod report;

use std::time::Instant;

use dgrw::{
    Automaton, Checker, Error, ErrorKind, Limits, Optimum, Options, Problem, Property, Result,
    Source, Specification,
};

use self::arguments::Format;
use self::progress::ProgressLine;
use self::report::Report;

pub(crate) use self::arguments::Arguments;

/// A property that fails is reported, and the others are still checked.
pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    start_threads(arguments.threads)?;
    let start = Instant::now();
    let mut problem = Problem::read(&arguments.model, &specification(arguments, limits)?, limits)?;
    let mut chosen = choose(arguments, problem.properties())?;
    let mut failures = Failures { asked: chosen.len(), errors: Vec::new() };
    for &index in &chosen {
        problem.properties()[index].error().into_iter().for_each(|e| failures.add(e.clone()));
    }
    chosen.retain(|&index| problem.properties()[index].error().is_none());
    if chosen.is_empty() && failures.asked > 0 {
        return failures.finish();
    }

    let progress = ProgressLine::new();
    let show = |state| progress.show(state);
    let mut options = Options::default();
    options.method = arguments.method.into();
    options.precision = arguments.precision;
    options.pareto_error = arguments.pareto_error;
    options.strategy = arguments.export_strategy.is_some();
    options.fairness = arguments.fairness();
    options.limits = *limits;
    options.progress = Some(&show);

    problem.keep_only(&chosen);
    let checker = progress.during(|| match arguments.on_the_fly {
        true if arguments.export_vector.is_some() => {
            log::warn!("building the whole model, because --export-vector lists all states");
            problem.build(&options)
        }
        true => problem.build_on_the_fly(&options),
        false => build::whole(problem, &options, &progress),
    })?;
    let report = Report { checker: &checker, build: start.elapsed(), json: arguments.json };
    warn_of_deadlocks(&checker);
    if chosen.is_empty() || !arguments.json {
        crate::print(report.model())?;
    }
    for index in chosen {
        let property = &checker.properties()[index];
        match progress.during(|| checker.check(index, arguments.acceptance.into(), &options)) {
            Ok(answer) => {
                crate::print(report.answer(property, &answer))?;
                if !answer.is_decided {
                    log::warn!("{}: {}", report::title(property), report::why_undecided(property));
                }
                export::write_strategy(arguments, &checker, &answer, &options)?;
                progress.during(|| export::write_vector(arguments, &checker, index, &options))?;
            }
            Err(error) if failures.asked == 1 => failures.add(error),
            Err(error) => failures.add(error.context(report::title(property))),
        }
    }
    failures.finish()
}

/// The calling thread is one of them.
fn start_threads(count: Option<u16>) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from));
    let started = pool.use_current_thread().build_global();
    started
        .map_err(|error| Error::limit(format!("cannot start threads ({error}); try --threads 1")))
}

fn specification(arguments: &Arguments, limits: &Limits) -> Result<Specification> {
    let mut specification = Specification::default();
    if let Some(path) = &arguments.properties {
        specification.add_properties(&Source::read(path)?)?;
    }
    for text in &arguments.pf {
        specification.add_properties(&Source::new("<property>", text))?;
    }
    for text in arguments.constants.iter().filter(|text| !text.trim().is_empty()) {
        specification.add_constants(&Source::new("<--const>", text))?;
    }
    let optimum = if arguments.min { Optimum::Min } else { Optimum::Max };
    for path in &arguments.automaton {
        let source = Source::read(path)?;
        let automata = Automaton::from_hoa(&source, limits)?;
        let is_stream = automata.len() > 1;
        for (number, automaton) in (1..).zip(automata) {
            let suffix = if is_stream { format!("#{number}") } else { String::new() };
            specification.add_automaton(&format!("{}{suffix}", source.name()), automaton, optimum);
        }
    }
    if arguments.ctmc {
        specification.expect_ctmc();
    }
    if arguments.strategy_format == Format::Tra {
        specification.keep_labels();
    }
    Ok(specification)
}

/// The indices of the properties to check.
fn choose(arguments: &Arguments, properties: &[Property]) -> Result<Vec<usize>> {
    if properties.is_empty() && (arguments.properties.is_some() || !arguments.pf.is_empty()) {
        return Err(Error::input("the properties that were given hold nothing to check"));
    }
    let find = |wanted: &String| {
        let by_name = properties.iter().position(|property| property.name() == Some(wanted));
        let by_number = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        by_name.or(by_number.filter(|&index| index < properties.len())).ok_or_else(|| {
            Error::input(format!("--prop: no property has the name or number `{wanted}`"))
        })
    };
    let chosen: Vec<_> = match &arguments.prop[..] {
        [] => (0..properties.len()).collect(),
        wanted => wanted.iter().map(find).collect::<Result<_>>()?,
    };
    if chosen.is_empty() && arguments.on_the_fly {
        return Err(Error::input("--on-the-fly needs a property, which tells what to build"));
    }
    export::validate(arguments, &Vec::from_iter(chosen.iter().map(|&index| &properties[index])))?;
    Ok(chosen)
}

fn warn_of_deadlocks(checker: &Checker) {
    let Some(&first) = checker.deadlocks().first() else { return };
    let first = checker.describe_state(first);
    match checker.deadlocks().len() {
        1 => log::warn!("added a self-loop to the deadlock state {first}"),
        count => log::warn!("added self-loops to {count} deadlock states, such as {first}"),
    }
}

/// The errors of single properties. Among several properties, each is logged when it happens.
struct Failures {
    asked: usize,
    errors: Vec<Error>,
}

impl Failures {
    fn add(&mut self, error: Error) {
        if self.asked > 1 {
            log::error!("{}", crate::process::advised(&error));
        }
        self.errors.push(error);
    }

    fn finish(mut self) -> Result<()> {
        let summary =
            format!("{} of {} properties could not be checked", self.errors.len(), self.asked);
        let only_limits = self.errors.iter().all(|error| error.kind() == ErrorKind::Limit);
        match self.errors.pop() {
            None => Ok(()),
            Some(only) if self.asked == 1 => Err(only),
            Some(_) if only_limits => Err(Error::limit(summary)),
            Some(_) => Err(Error::input(summary)),
        }
    }
}
