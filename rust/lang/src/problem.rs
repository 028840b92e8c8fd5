//! A model and its properties, read and resolved but not yet built.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use dgrw_base::{Error, Limits, Result, Source, with_deep_stack};
use dgrw_check::internal::{Needs, Properties};
use dgrw_mdp::Options;
use dgrw_model::internal::{RewardFiles, read_drn, read_tra, read_umb};
use dgrw_model::{ExplicitFiles, ExplicitModel};
use dgrw_program::{Exprs, Horizon, Program, explore};

use crate::prism::syntax::parse_model;
use crate::prism::syntax::tree::ModelFile;
use crate::scope::{Scope, properties_of_program, resolver};
use crate::{Checker, Property, Specification, jani};

#[derive(Debug)]
enum Description {
    Commands(Exprs, Program),
    Listed(ExplicitModel),
}

/// A model and its properties, with names and types checked.
///
/// A property that is wrong or unsupported keeps its [`error`](Property::error), and does not
/// stop the others.
///
/// # Example
///
/// ```
/// use dgrw_base::Source;
/// use dgrw_lang::{Condition, Problem, Specification};
///
/// let mut specification = Specification::default();
/// specification.add_properties(&Source::new("properties", "P>=1 [ F G x ]; P=? [ F y ]"))?;
/// let model = Source::new("model", "dtmc module m x : bool; [] true -> (x'=true); endmodule");
/// let options = dgrw_mdp::Options::default();
/// let problem = Problem::parse(&model, &specification, &options.limits)?;
/// assert!(problem.properties()[1].error().is_some());
/// assert!(problem.build(&options)?.check(0, Condition::Generic, &options)?.is_decided);
/// # Ok::<(), dgrw_base::Error>(())
/// ```
#[derive(Debug)]
pub struct Problem {
    description: Description,
    scope: Scope,
    properties: Properties,
}

impl Problem {
    /// Reads a model in the PRISM language, a `.jani`, `.umb` or `.drn` file, or a `.tra` file with
    /// any `.lab`, `.sta`, `.srew` and `.trew` files beside it. A JANI file brings its own properties if
    /// `specification` has none.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, and as [`Problem::parse`].
    pub fn read(path: &Path, specification: &Specification, limits: &Limits) -> Result<Self> {
        let ends_in = |ending| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
        match ExplicitFiles::read_beside(path)? {
            Some(files) => Self::parse_with_rewards(
                &files,
                RewardFiles::read_beside(path),
                specification,
                limits,
            ),
            None if ends_in("umb") => {
                let name = path.display().to_string();
                let file = File::open(path)
                    .map_err(|it| Error::from(it).context(format_args!("cannot read {name}")))?;
                Self::parse_umb(&name, file, specification, limits)
            }
            None if ends_in("drn") => Self::parse_drn(Source::read(path)?, specification, limits),
            None if ends_in("jani") => Self::parse_jani(Source::read(path)?, specification, limits),
            None => Self::parse(&Source::read(path)?, specification, limits),
        }
    }

    /// Takes a model in the PRISM language.
    ///
    /// # Errors
    ///
    /// If the model is malformed or past a limit, its constants are not given exactly once, or a
    /// name is defined twice. The message gives the line and column.
    pub fn parse(model: &Source, specification: &Specification, limits: &Limits) -> Result<Self> {
        with_deep_stack(|| Self::of_tree(parse_model(model)?, model.name(), specification, limits))
    }

    /// Takes a model in JANI. Its own properties count if `specification` has none.
    #[doc(hidden)]
    pub fn parse_jani(
        model: Source,
        specification: &Specification,
        limits: &Limits,
    ) -> Result<Self> {
        let name = model.name().to_owned();
        with_deep_stack(|| {
            Self::of_tree(jani::parse(model, specification, limits)?, &name, specification, limits)
        })
    }

    fn of_tree(
        file: ModelFile,
        name: &str,
        specification: &Specification,
        limits: &Limits,
    ) -> Result<Self> {
        specification.allow(file.kind(), name)?;
        let mut resolver = resolver(&file, specification)?;
        let program = resolver.program(&file, limits)?;
        let description = Description::Commands(resolver.exprs, program);
        let properties = properties_of_program(&file, specification)?;
        Ok(Self { description, scope: Scope { file: Some(file), rewards: Vec::new() }, properties })
    }

    /// Takes a model in PRISM's explicit formats.
    ///
    /// # Errors
    ///
    /// As [`Problem::parse`].
    pub fn parse_explicit(
        files: &ExplicitFiles,
        specification: &Specification,
        limits: &Limits,
    ) -> Result<Self> {
        Self::parse_with_rewards(files, Vec::new(), specification, limits)
    }

    /// As [`Problem::parse_explicit`], with reward structures.
    #[doc(hidden)]
    pub fn parse_with_rewards(
        files: &ExplicitFiles,
        rewards: Vec<RewardFiles>,
        specification: &Specification,
        limits: &Limits,
    ) -> Result<Self> {
        Self::listed(read_tra(files, specification.has_rates, limits)?, rewards, specification)
    }

    /// Takes a model in Storm's DRN format.
    #[doc(hidden)]
    pub fn parse_drn(
        source: Source,
        specification: &Specification,
        limits: &Limits,
    ) -> Result<Self> {
        let (model, rewards) = read_drn(&Arc::new(source), specification.has_rates, limits)?;
        Self::listed(model, rewards, specification)
    }

    /// Takes a model in UMB.
    #[doc(hidden)]
    pub fn parse_umb(
        name: &str,
        archive: impl Read,
        specification: &Specification,
        limits: &Limits,
    ) -> Result<Self> {
        let (model, rewards) = read_umb(name, archive, limits)?;
        specification.allow(model.kind(), name)?;
        Self::listed(model, rewards, specification)
    }

    fn listed(
        model: ExplicitModel,
        rewards: Vec<RewardFiles>,
        specification: &Specification,
    ) -> Result<Self> {
        let scope = Scope { file: None, rewards: rewards.into_iter().map(Arc::new).collect() };
        let properties = scope.properties(&model, specification)?;
        Ok(Self { description: Description::Listed(model), scope, properties })
    }

    /// The properties in the order in which they were added, and after them the automata.
    pub fn properties(&self) -> &[Property] {
        self.properties.list()
    }

    /// Builds the model, once for all properties, on the threads of the current `rayon` pool.
    /// Of `options`, it heeds the limits and reports progress.
    ///
    /// # Errors
    ///
    /// If a command is faulty in a reachable state, a limit is reached, or the call is cancelled.
    pub fn build(self, options: &Options) -> Result<Checker> {
        self.build_for(None, options)
    }

    /// As [`Problem::build`], but a state is not expanded if each path to it has already decided all
    /// properties. The values are the same. If they need all states, or `options` asks for a strategy,
    /// it warns and builds the whole model.
    ///
    /// # Errors
    ///
    /// As [`Problem::build`].
    pub fn build_on_the_fly(self, options: &Options) -> Result<Checker> {
        if matches!(self.description, Description::Listed(_)) {
            log::warn!("taking the whole model, because its file lists all states");
        } else if options.strategy {
            log::warn!("building the whole model, because a strategy goes on after the verdict");
        } else {
            let needs = Needs::of(&self.properties);
            return self.build_for(Some(needs), options);
        }
        self.build(options)
    }

    /// Builds only for the properties with these `indices`. The others can then not be checked.
    #[doc(hidden)]
    pub fn keep_only(&mut self, indices: &[usize]) {
        self.properties.keep_only(indices);
    }

    /// Tells, when it is called, whether [`Problem::build_on_the_fly`] might have built less.
    #[doc(hidden)]
    pub fn may_stop_early(&self, limits: Limits) -> impl Fn() -> bool + Sync + use<> {
        let needs = Needs::of(&self.properties);
        let is_program = matches!(self.description, Description::Commands(..));
        move || is_program && needs.may_stop_early(&limits)
    }

    fn build_for(mut self, needs: Option<Needs>, options: &Options) -> Result<Checker> {
        // The syntax tree of a generated model can be large, and counts towards the memory limit.
        with_deep_stack(|| drop(self.take_scope()));
        let model = match self.description {
            Description::Listed(model) => model,
            Description::Commands(exprs, program) => with_deep_stack(|| {
                let horizon = match &needs {
                    Some(needs) => needs.horizon(&self.properties, &options.limits)?,
                    None => Horizon::Whole,
                };
                explore(exprs, program, horizon, &options.limits, options.progress)
            })?,
        };
        Ok(Checker::new(Arc::new(model), self.properties))
    }

    /// Keeps what it takes to read more properties once the model is built.
    #[doc(hidden)]
    pub fn take_scope(&mut self) -> Scope {
        std::mem::take(&mut self.scope)
    }
}
