//! A model and its properties, read and resolved but not yet built.

use std::path::Path;

use dgrw_base::{Error, Limits, Result, Source, with_deep_stack};
use dgrw_mdp::{Optimum, Options};

use crate::build::{Successors, build};
use crate::explicit::{self, ExplicitFiles};
use crate::expr::{Exprs, Id, Node};
use crate::query::{Paths, Query};
use crate::resolve::Resolver;
use crate::space::Space;
use crate::syntax::parse_model;
use crate::{Checker, ModelKind, Specification};

/// One property of a [`Problem`].
#[derive(Clone, Debug)]
pub struct Property {
    name: Option<String>,
    text: String,
    pub(crate) root: Result<Id>,
    has_strategy: bool,
}

impl Property {
    /// The name that the property file gives it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The property as it was written, on one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Why it cannot be checked, if that is known before the model is built.
    pub fn error(&self) -> Option<&Error> {
        self.root.as_ref().err()
    }

    /// Whether it is one `P` without a step bound, for which there is a strategy to export.
    pub fn has_strategy(&self) -> bool {
        self.has_strategy
    }
}

#[derive(Debug)]
enum Origin {
    Commands(Successors),
    Listed(Space),
}

/// A model and its properties, with names and types checked.
///
/// A property that is wrong or unsupported keeps its [`error`](Property::error), and does not
/// stop the others.
#[derive(Debug)]
pub struct Problem {
    kind: ModelKind,
    exprs: Exprs,
    queries: Vec<Query>,
    origin: Origin,
    properties: Vec<Property>,
}

impl Problem {
    /// Reads a model in the PRISM language, or a `.tra` file with the `.lab` file, and if there
    /// is one the `.sta` file, beside it.
    pub fn read(path: &Path, specification: &Specification, limits: &Limits) -> Result<Self> {
        let extension = path.extension().and_then(|text| text.to_str()).unwrap_or_default();
        let [labels, states] = match extension {
            "tra" => ["lab", "sta"],
            "TRA" => ["LAB", "STA"],
            "lab" | "sta" => {
                return Err(Error::input(format!("name the .tra file beside {}", path.display())));
            }
            _ => return Self::parse(&Source::read(path)?, specification, limits),
        }
        .map(|extension| path.with_extension(extension));
        let files = ExplicitFiles {
            transitions: Source::read(path)?,
            labels: Source::read(labels)
                .map_err(|error| error.context("a .tra file needs its .lab file beside it"))?,
            states: states.exists().then(|| Source::read(states)).transpose()?,
        };
        Self::parse_explicit(&files, specification, limits)
    }

    /// Takes a model in the PRISM language.
    pub fn parse(model: &Source, specification: &Specification, limits: &Limits) -> Result<Self> {
        with_deep_stack(|| {
            let file = parse_model(model)?;
            let kind = file.kind.unwrap_or(ModelKind::Mdp);
            if specification.has_rates && kind != ModelKind::Ctmc {
                return Err(Error::input(format!(
                    "{} is no CTMC: its type is {kind}",
                    model.name()
                )));
            }
            let mut resolver = Resolver::new(kind);
            let constants: Vec<_> =
                file.constants.iter().chain(&specification.file.constants).collect();
            resolver.give(&specification.values, &constants)?;
            let program = resolver.program(&file, limits)?;
            let successors = Successors::new(&mut resolver.exprs, program);
            Self::new(kind, resolver, Origin::Commands(successors), specification)
        })
    }

    /// Takes a model in PRISM's explicit formats.
    pub fn parse_explicit(
        files: &ExplicitFiles,
        specification: &Specification,
        limits: &Limits,
    ) -> Result<Self> {
        let listing = explicit::read(files, specification.has_rates, limits)?;
        let mut resolver = Resolver::new(listing.kind);
        resolver.exprs.layout = listing.layout;
        resolver.lacks_variables = files.states.is_none();
        resolver.give(&specification.values, &Vec::from_iter(&specification.file.constants))?;
        for (index, name) in listing.variables.iter().chain(&listing.labels).enumerate() {
            resolver.declare_listed(name, index >= listing.variables.len(), index)?;
        }
        let origin = Origin::Listed(listing.space);
        with_deep_stack(|| Self::new(listing.kind, resolver, origin, specification))
    }

    fn new<'a>(
        kind: ModelKind,
        mut resolver: Resolver<'a>,
        origin: Origin,
        specification: &'a Specification,
    ) -> Result<Self> {
        resolver.declare_properties(&specification.file)?;
        let mut resolved = Vec::new();
        for property in &specification.file.properties {
            let name = property.name.as_ref().map(|name| name.text().to_owned());
            resolved.push((name, property.text.clone(), resolver.property(property)));
        }
        for given in &specification.automata {
            let operator = match (kind, given.optimum) {
                (ModelKind::Mdp, Optimum::Max) => "Pmax",
                (ModelKind::Mdp, Optimum::Min) => "Pmin",
                _ => "P",
            };
            let root =
                resolver.acceptance(&given.automaton, &given.atoms, given.optimum, &given.name);
            resolved.push((None, format!("{operator}=? [ {} ]", given.name.text()), root));
        }
        let Resolver { mut exprs, queries, .. } = resolver;
        let property = |(name, text, root): (_, _, Result<Id>)| {
            root.iter().for_each(|&root| exprs.tabulate(root));
            let has_strategy =
                root.as_ref().is_ok_and(|&root| has_strategy(&exprs, &queries, root));
            Property { name, text, root, has_strategy }
        };
        let properties = resolved.into_iter().map(property).collect();
        Ok(Self { kind, exprs, queries, origin, properties })
    }

    /// The properties in the order in which they were added, and after them the automata.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// Builds the model, once for all properties, on the threads of the current `rayon` pool.
    /// Of `options`, it heeds the limits and reports progress.
    pub fn build(self, options: &Options) -> Result<Checker> {
        let Self { kind, exprs, queries, origin, properties } = self;
        let (space, successors) = match origin {
            Origin::Listed(space) => (space, None),
            Origin::Commands(successors) => {
                (with_deep_stack(|| build(&exprs, &successors, options))?, Some(successors))
            }
        };
        Ok(Checker { kind, exprs, queries, properties, space, successors })
    }
}

fn has_strategy(exprs: &Exprs, queries: &[Query], root: Id) -> bool {
    let Node::Query(query, _) = exprs.node(root) else { return false };
    matches!(&queries[*query], Query::Probability(p) if !matches!(p.paths, Paths::Bounded { .. }))
}
