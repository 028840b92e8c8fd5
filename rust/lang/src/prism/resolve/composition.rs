//! Works out which commands move together, by default or as `system ... endsystem` says.

use std::collections::{BTreeMap, BTreeSet};

use dgrw_base::{Error, MAX_NESTING, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::prism::syntax::tree::{Process, Synchronise, System};
use dgrw_base::internal::Span;
use dgrw_program::Rule;

/// The most ways in which modules can combine for one action.
const MAX_COMBINATIONS: usize = 1 << 20;

/// A module, and the group of commands for each of its actions. No action is the empty name.
pub(super) struct Component<'a> {
    pub(super) name: &'a Span,
    pub(super) actions: BTreeMap<&'a str, usize>,
}

/// For each action of a process, the sets of groups that can take it together. An action that
/// is blocked has none, but is still in the process's alphabet.
type Moves<'a> = BTreeMap<&'a str, Vec<Vec<usize>>>;

impl<'a> Component<'a> {
    fn moves(&self) -> Moves<'a> {
        self.actions.iter().map(|(&action, &group)| (action, vec![vec![group]])).collect()
    }
}

pub(super) fn compose<'a>(modules: &[Component<'a>], systems: &'a [System]) -> Result<Vec<Rule>> {
    let moves = match systems.iter().find(|system| system.name.is_none()).or(systems.first()) {
        Some(main) => Composer::new(modules, systems)?.whole(main)?,
        None => (modules.iter())
            .try_fold(Moves::new(), |left, right| parallel(left, right.moves(), None))?,
    };
    let rules = moves.into_iter().flat_map(|(action, ways)| {
        ways.into_iter().map(move |groups| Rule {
            action: action.into(),
            reward_key: action.into(),
            groups,
        })
    });
    Ok(rules.collect())
}

/// Adds the names that `process` renames actions to.
pub(super) fn add_new_actions<'a>(process: &'a Process, actions: &mut FxHashSet<&'a str>) {
    match process {
        Process::Module(_) | Process::Reference(_) => {}
        Process::Parallel(_, parts) => parts.iter().for_each(|part| add_new_actions(part, actions)),
        Process::Relabelled(inner, stages) => {
            actions.extend(
                stages.iter().flatten().filter_map(|(_, new)| new.as_ref()).map(Span::text),
            );
            add_new_actions(inner, actions);
        }
    }
}

/// Composes two processes that synchronise `on` some actions, or by default on all they share.
fn parallel<'a>(
    mut left: Moves<'a>,
    right: Moves<'a>,
    on: Option<&'a [Span]>,
) -> Result<Moves<'a>> {
    let listed: Option<BTreeSet<_>> = on.map(|actions| actions.iter().map(Span::text).collect());
    for action in listed.iter().flatten().filter(|action| !right.contains_key(*action)) {
        left.get_mut(action).into_iter().for_each(Vec::clear);
    }
    for (action, theirs) in right {
        let together = match &listed {
            Some(listed) => listed.contains(action),
            None => !action.is_empty() && left.contains_key(action),
        };
        let ours = left.entry(action).or_default();
        if !together {
            ours.extend(theirs);
        } else if ours.len().saturating_mul(theirs.len()) > MAX_COMBINATIONS {
            return Err(Error::limit(format!(
                "the modules combine for the action `{action}` in more ways than the limit of \
                 {MAX_COMBINATIONS}"
            )));
        } else {
            let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| [&a[..], b].concat()));
            *ours = pairs.collect();
        }
    }
    Ok(left)
}

struct Composer<'a, 'm> {
    modules: &'m [Component<'a>],
    /// Each module and named system, until its one use.
    unused_modules: FxHashMap<&'a str, &'m Component<'a>>,
    unused_systems: FxHashMap<Option<&'a str>, &'a System>,
    actions: BTreeSet<&'a str>,
}

impl<'a, 'm> Composer<'a, 'm> {
    fn new(modules: &'m [Component<'a>], systems: &'a [System]) -> Result<Self> {
        let mut unused_systems = FxHashMap::default();
        for system in systems {
            if unused_systems.insert(system.name.as_ref().map(Span::text), system).is_some() {
                return Err(system.keyword.error("each further system needs a name of its own"));
            }
        }
        Ok(Self {
            modules,
            unused_modules: modules.iter().map(|module| (module.name.text(), module)).collect(),
            unused_systems,
            actions: modules.iter().flat_map(|module| module.actions.keys().copied()).collect(),
        })
    }

    fn whole(mut self, main: &'a System) -> Result<Moves<'a>> {
        self.unused_systems.remove(&main.name.as_ref().map(Span::text));
        let moves = self.moves(&main.process, 0)?;
        let mut names = self.modules.iter().map(|module| module.name.text());
        match names.find(|name| self.unused_modules.contains_key(name)) {
            Some(name) => Err(main.keyword.error(format!("the system lacks the module `{name}`"))),
            None => Ok(moves),
        }
    }

    fn moves(&mut self, process: &'a Process, depth: usize) -> Result<Moves<'a>> {
        let not_available = |name: &Span, what| {
            name.error(format!("the {what} `{}` does not exist or is used twice", name.text()))
        };
        match process {
            Process::Module(name) => {
                let module = self.unused_modules.remove(name.text());
                Ok(module.ok_or_else(|| not_available(name, "module"))?.moves())
            }
            Process::Reference(name) if depth > MAX_NESTING => Err(name.too_deep()),
            Process::Reference(name) => {
                let system = self.unused_systems.remove(&Some(name.text()));
                self.moves(&system.ok_or_else(|| not_available(name, "system"))?.process, depth + 1)
            }
            Process::Parallel(synchronise, parts) => {
                let on = match synchronise {
                    Synchronise::OnShared => None,
                    Synchronise::On(actions) => Some(&actions[..]),
                };
                let mut moves = self.moves(&parts[0], depth + 1)?;
                for part in &parts[1..] {
                    moves = parallel(moves, self.moves(part, depth + 1)?, on)?;
                }
                on.into_iter().flatten().try_for_each(|action| self.check_known(action))?;
                Ok(moves)
            }
            Process::Relabelled(inner, stages) => {
                let moves = self.moves(inner, depth + 1)?;
                stages.iter().try_fold(moves, |moves, stage| self.relabel(moves, stage))
            }
        }
    }

    fn relabel(
        &mut self,
        moves: Moves<'a>,
        stage: &'a [(Span, Option<Span>)],
    ) -> Result<Moves<'a>> {
        let mut names = FxHashMap::default();
        for (old, new) in stage {
            self.check_known(old)?;
            if names.insert(old.text(), new.as_ref().map_or("", Span::text)).is_some() {
                return Err(old.error(format!("the action `{}` is listed twice", old.text())));
            }
        }
        self.actions.extend(names.values());
        let mut relabelled = Moves::new();
        for (action, ways) in moves {
            relabelled.entry(names.get(action).unwrap_or(&action)).or_default().extend(ways);
        }
        Ok(relabelled)
    }

    fn check_known(&self, action: &Span) -> Result<()> {
        if self.actions.contains(action.text()) {
            return Ok(());
        }
        Err(action.error(format!("no module has the action `{}`", action.text())))
    }
}
