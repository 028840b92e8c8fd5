//! `dgrw check`.

mod arguments;
mod build;
mod export;
mod failures;
mod inputs;
mod progress;
mod report;
mod sweep;

use std::sync::Arc;
use std::time::Instant;

use dgrw::{
    Checker, Error, ExplicitModel, Limits, Options, Problem, Property, Result, Specification,
};
use dgrw_lang::Scope;

use self::failures::Failures;
use self::inputs::{Inputs, choose};
use self::progress::ProgressLine;
use self::report::Report;
use self::sweep::{Constants, Point, Results, Row, describe};

pub(crate) use self::arguments::Arguments;

/// A property or a point that fails is reported, and the others are still checked.
pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    start_threads(arguments.threads)?;
    let (inputs, mut constants) =
        (Inputs::read(arguments)?, Constants::parse(&arguments.constants)?);
    let (is_sweep, mut of_model) = (constants.names().next().is_some(), 0);
    if is_sweep {
        let specification = inputs.specification(&constants.fixed, limits)?;
        of_model = constants.put_last(|name| specification.declares(name) && !arguments.on_the_fly);
    }
    export::validate_files(arguments, is_sweep, of_model > 0)?;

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

    let results = Results::new(arguments, &constants);
    let failures = Failures::among(if is_sweep { constants.point_count() } else { 0 });
    let (point, built) = (Point::new(), None);
    let mut run = Run {
        arguments,
        inputs: &inputs,
        options,
        progress: &progress,
        point,
        built,
        results,
        failures,
    };
    for number in 0..constants.point_count() {
        let point = constants.point(number);
        if run.point.get(..of_model) != Some(&point[..of_model]) {
            run.built = None;
        }
        if is_sweep {
            progress.begin_point(number, constants.point_count(), &describe(&point));
        }
        run.point = point;
        let start = Instant::now();
        let given =
            inputs.specification(constants.fixed.iter().chain([&describe(&run.point)]), limits);
        match given.and_then(|given| run.prepare(&given, constants.names().count() > of_model)) {
            Ok(Some((checker, chosen, is_new))) => run.check(&checker, &chosen, is_new, start)?,
            Ok(None) => {}
            Err(error) if is_sweep => run.fail(None, error),
            Err(error) => return Err(error),
        }
        run.results.save(number + 1 == constants.point_count())?;
    }
    progress.during(|| ());
    run.failures.finish()
}

/// The calling thread is one of them.
fn start_threads(count: Option<u16>) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from));
    let started = pool.use_current_thread().build_global();
    started
        .map_err(|error| Error::limit(format!("cannot start threads ({error}); try --threads 1")))
}

struct Run<'a> {
    arguments: &'a Arguments,
    inputs: &'a Inputs<'a>,
    options: Options<'a>,
    progress: &'a ProgressLine,
    /// Empty unless this is a sweep.
    point: Point,
    /// The model, for as long as only constants of the properties change.
    built: Option<(Scope, Arc<ExplicitModel>)>,
    results: Results<'a>,
    failures: Failures,
}

impl Run<'_> {
    /// The model, the properties to check, and whether it had to be built. `None` if all are faulty.
    fn prepare(
        &mut self,
        given: &Specification,
        keeps_model: bool,
    ) -> Result<Option<(Checker, Vec<usize>, bool)>> {
        if let Some((scope, model)) = &self.built {
            let checker = Checker::new(Arc::clone(model), scope.properties(model, given)?);
            return Ok(self.choose(checker.properties())?.map(|chosen| (checker, chosen, false)));
        }
        let mut problem = Problem::read(&self.arguments.model, given, &self.options.limits)?;
        let Some(chosen) = self.choose(problem.properties())? else { return Ok(None) };
        problem.keep_only(&chosen);
        let scope = keeps_model.then(|| problem.take_scope());
        let (arguments, options, progress) = (self.arguments, &self.options, self.progress);
        let lists_all = [("vector", &arguments.export_vector), ("model", &arguments.export_model)];
        let checker = progress.during(|| match lists_all.iter().find(|it| it.1.is_some()) {
            Some((what, _)) if arguments.on_the_fly => {
                log::warn!("building the whole model, because --export-{what} lists all states");
                problem.build(options)
            }
            _ if arguments.on_the_fly => problem.build_on_the_fly(options),
            _ => build::whole(problem, options, progress),
        })?;
        self.built = scope.map(|scope| (scope, Arc::clone(checker.explicit_model())));
        Ok(Some((checker, chosen, true)))
    }

    /// The chosen properties that are not faulty. `None` if all are.
    fn choose(&mut self, properties: &[Property]) -> Result<Option<Vec<usize>>> {
        let mut chosen = choose(self.arguments, properties)?;
        let asked = chosen.len();
        self.failures.asked += asked;
        chosen.retain(|&index| {
            let property = &properties[index];
            property.error().map(|error| self.fail(Some(property), error.clone())).is_none()
        });
        Ok((asked == 0 || !chosen.is_empty()).then_some(chosen))
    }

    fn check(
        &mut self,
        checker: &Checker,
        chosen: &[usize],
        is_new: bool,
        start: Instant,
    ) -> Result<()> {
        let (arguments, options, progress, point) =
            (self.arguments, self.options, self.progress, self.point.clone());
        let report =
            Report { checker, point: &point, build: start.elapsed(), json: arguments.json };
        progress.during(|| ());
        deadlock_warning(checker).into_iter().for_each(|it| self.inputs.warn_once(it));
        if chosen.is_empty() || !arguments.json {
            crate::print(report.model(is_new))?;
        }
        progress.during(|| export::write_model(arguments, checker, &options))?;
        for &index in chosen {
            let property = &checker.properties()[index];
            match progress.during(|| checker.check(index, arguments.acceptance.into(), &options)) {
                Ok(answer) => {
                    crate::print(report.answer(property, &answer))?;
                    if !answer.is_decided {
                        log::warn!(
                            "{}: {}",
                            report::title(property),
                            report::why_undecided(property)
                        );
                    }
                    self.results.add(Row {
                        point: point.clone(),
                        property: heading(property),
                        outcome: Ok((&answer).into()),
                    });
                    export::write_strategy(arguments, checker, &answer, &options)?;
                    progress
                        .during(|| export::write_vector(arguments, checker, index, &options))?;
                }
                Err(error) if self.failures.asked == 1 && point.is_empty() => {
                    self.fail(Some(property), error)
                }
                Err(error) => self.fail(Some(property), error.context(report::title(property))),
            }
        }
        Ok(())
    }

    fn fail(&mut self, property: Option<&Property>, error: Error) {
        let cause = error.to_string().lines().next().unwrap_or_default().to_owned();
        let property = property.map(heading).unwrap_or_default();
        self.results.add(Row { point: self.point.clone(), property, outcome: Err(cause) });
        self.progress.beside(|| self.failures.add(error, &describe(&self.point)));
    }
}

fn heading(property: &Property) -> String {
    property.name().unwrap_or(property.text()).to_owned()
}

fn deadlock_warning(checker: &Checker) -> Option<String> {
    let first = checker.describe_state(*checker.deadlocks().first()?);
    Some(match checker.deadlocks().len() {
        1 => format!("added a self-loop to the deadlock state {first}"),
        count => format!("added self-loops to {count} deadlock states, such as {first}"),
    })
}
