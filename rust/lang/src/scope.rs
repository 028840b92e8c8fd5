//! The names that a model lends to its properties.

use std::sync::Arc;

use dgrw_base::{Result, with_deep_stack};
use dgrw_check::internal::Properties;
use dgrw_mdp::Optimum;
use dgrw_model::internal::RewardFiles;
use dgrw_model::{ExplicitModel, ModelKind};

use crate::Specification;
use crate::prism::resolve::Resolver;
use crate::prism::syntax::tree::ModelFile;

/// What it takes to read properties of a model, before it is built or after.
#[derive(Debug, Default)]
pub struct Scope {
    /// The syntax tree of a model in the PRISM language or JANI. `None` for one that was read from a list of
    /// states, whose variables and labels are all the names that it has.
    pub(crate) file: Option<ModelFile>,
    /// The reward structures beside such a list.
    pub(crate) rewards: Vec<Arc<RewardFiles>>,
}

impl Drop for Scope {
    fn drop(&mut self) {
        // Dropping a tree recurses as deep as the text is nested.
        with_deep_stack(|| self.file = None);
    }
}

impl Scope {
    /// The properties of `specification`, on the built `model` of this scope.
    pub fn properties(
        &self,
        model: &ExplicitModel,
        specification: &Specification,
    ) -> Result<Properties> {
        if let Some(file) = &self.file {
            return properties_of_program(file, specification);
        }
        with_deep_stack(|| {
            let mut resolver = Resolver::new(model.kind());
            resolver.give(&specification.values, &Vec::from_iter(&specification.file.constants))?;
            resolver.declare_listed(model, &self.rewards);
            resolve(resolver, model.kind(), None, specification)
        })
    }
}

/// A resolver for `file` that knows the given values of constants, and no names yet.
pub(crate) fn resolver<'a>(
    file: &'a ModelFile,
    specification: &'a Specification,
) -> Result<Resolver<'a>> {
    let mut resolver = Resolver::new(file.kind());
    let constants: Vec<_> = file.constants.iter().chain(&specification.file.constants).collect();
    resolver.give(&specification.values, &constants)?;
    Ok(resolver)
}

/// Properties get expressions of their own, apart from the program's. Only the constants, formulas
/// and labels that they use are resolved again for that. The same declarations give the same
/// layout, so these expressions read the states that the program has packed.
pub(crate) fn properties_of_program(
    file: &ModelFile,
    specification: &Specification,
) -> Result<Properties> {
    with_deep_stack(|| {
        let mut resolver = resolver(file, specification)?;
        resolver.declare_model(file)?;
        resolve(resolver, file.kind(), Some(file), specification)
    })
}

fn resolve<'a>(
    mut resolver: Resolver<'a>,
    kind: ModelKind,
    file: Option<&'a ModelFile>,
    specification: &'a Specification,
) -> Result<Properties> {
    let (labels, own) = file.map_or((&[][..], &[][..]), |file| (&file.labels, &file.properties));
    resolver.declare_properties(&specification.file)?;
    resolver.offer_properties(own);
    let (given, mut resolved) = (&specification.file.properties, Vec::new());
    for property in if given.is_empty() && specification.automata.is_empty() { own } else { given }
    {
        let name = property.name.as_ref().map(|name| name.text().to_owned());
        resolved.push((name, property.text.clone(), resolver.property(property)));
    }
    for given in &specification.automata {
        let operator = match (kind, given.optimum) {
            (ModelKind::Mdp, Optimum::Max) => "Pmax",
            (ModelKind::Mdp, Optimum::Min) => "Pmin",
            _ => "P",
        };
        let root = resolver.acceptance(&given.automaton, &given.atoms, given.optimum, &given.name);
        resolved.push((None, format!("{operator}=? [ {} ]", given.name.text()), root));
    }
    let labels = resolver.labels(if specification.needs_labels { labels } else { &[] })?;
    // The unnamed structures of a JANI model are parts of its properties.
    let named_only = file.is_some_and(|file| file.network.is_some());
    let rewards =
        if specification.needs_rewards { resolver.all_rewards(named_only)? } else { Vec::new() };
    let mut properties = Properties::new(resolver.exprs, resolver.queries);
    (properties.labels, properties.rewards) = (labels, rewards);
    resolved.into_iter().for_each(|(name, text, root)| properties.push(name, text, root));
    Ok(properties)
}
