//! The product as a model in which every run comes to a stop.
//!
//! A run with finite costs ends in an end component that has none. Each maximal one becomes a single
//! node, with the choices that leave it and one to stop. The objectives that must hold almost surely are
//! settled here: a run may only stop where they do, and may take no risk of never stopping.

use dgrw_base::{Error, Limits, Result};

use super::joint::{Aim, Outlook};
use super::rests::Rests;
use crate::arrays::{NONE, empty_set, filled, push};
use crate::graph::{Classes, Components, EmptinessCheck, Filter, maximal_end_components};
use crate::model_copy::ModelCopy;
use crate::objective::almost_sure::unable_to_reach;
use crate::product::Product;
use crate::{Model, Options, StateId, StateSet};

/// The node in which all runs end, and the one in which they begin.
pub(super) const STOPPED: StateId = 0;
pub(super) const START: StateId = 1;

/// What a choice of the model stands for.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// A state of the product, and a choice of it.
    Take(StateId, u32),
    /// Staying for ever in the end component of a state, which has the rest of this number.
    Stop(StateId, u32),
    /// The loop of a node that has no other choice.
    Idle,
}

pub(super) struct StoppingModel<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) model: Model,
    pub(super) moves: Vec<Move>,
    pub(super) rests: Rests<'a>,
}

/// The product, the objectives, and the maximal end components without cost.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub(super) product: &'a Product<'a>,
    pub(super) outlook: &'a Outlook<'a>,
    pub(super) is_free: Option<Filter<'a>>,
    pub(super) classes: &'a Classes,
}

impl<'a> StoppingModel<'a> {
    /// `None` if no strategy meets the objectives that must hold almost surely, at finite costs.
    pub(super) fn new(frame: Frame<'a>, options: &'a Options) -> Result<Option<Self>> {
        let Frame { product, outlook, is_free, .. } = frame;
        let (graph, limits) = (product.graph(), &options.limits);
        let fair_to = product.fair_to(options);
        let search = EmptinessCheck::new(graph, &product.colouring, is_free, fair_to, limits)?;
        let mut rests = Rests::new(outlook, search, limits);
        let mut avoided = empty_set(graph.state_count(), limits)?;
        let mut built = frame.build(&avoided, &mut rests, limits)?;
        // Otherwise a run can stop in every bottom component.
        if outlook.aims.iter().any(|aim| aim.is_sure() || aim.is_cost()) {
            let doomed = built.doomed(options)?;
            if doomed[START as usize] {
                return Ok(None);
            } else if !doomed.is_clear() {
                let states = doomed.ones().flat_map(|node| frame.classes.of(&built.leaders[node]));
                avoided.extend(states.map(|&state| state as usize));
                built = frame.build(&avoided, &mut rests, limits)?;
            }
        }
        let stopping = Self { frame, model: built.model, moves: built.moves, rests };
        stopping.refuse_endless_gains(limits).map(|()| Some(stopping))
    }

    /// What `choice` earns for `aim`.
    #[inline]
    pub(super) fn earned(&self, aim: &Aim, choice: usize) -> f64 {
        let Move::Take(state, own) = self.moves[choice] else { return 0.0 };
        self.frame.outlook.earned(aim, self.frame.product, state, own as usize)
    }

    fn refuse_endless_gains(&self, limits: &Limits) -> Result<()> {
        let gains = Vec::from_iter(self.frame.outlook.aims.iter().filter(|aim| aim.is_gain()));
        if gains.is_empty() {
            return Ok(());
        }
        let graph = self.model.graph();
        let mecs = maximal_end_components(graph, &Components::of(graph, limits)?, None, limits)?.0;
        let mecs = Classes::new(mecs, graph.state_count(), limits)?;
        let is_endless = |node, choice| {
            mecs.keep(graph, node, choice) && gains.iter().any(|aim| self.earned(aim, choice) > 0.0)
        };
        match graph.states().any(|node| graph.choices(node).any(|choice| is_endless(node, choice)))
        {
            false => Ok(()),
            true => Err(Error::input(
                "multi(...) does not support a reward that is maximised or bounded from below, and \
                 can be gained for ever in an end component; bound its steps with C<=k",
            )),
        }
    }
}

struct Built {
    model: Model,
    moves: Vec<Move>,
    /// A state of each node.
    leaders: Vec<StateId>,
}

impl Built {
    /// The nodes from which no strategy is sure to stop, and those that only they lead to.
    fn doomed(&self, options: &Options) -> Result<StateSet> {
        let (graph, limits) = (self.model.graph(), &options.limits);
        let mut goal = empty_set(graph.state_count(), limits)?;
        goal.insert(STOPPED as usize);
        let product = Product::of_model(&self.model, &[START], limits)?;
        unable_to_reach(&product, &Components::of(graph, limits)?, &goal, options)
    }
}

impl Frame<'_> {
    /// The nodes that the root reaches without a risk of the `avoided` states, breadth first.
    fn build(self, avoided: &StateSet, rests: &mut Rests, limits: &Limits) -> Result<Built> {
        let (product, graph) = (self.product, self.product.graph());
        let (mut copy, mut moves) = (ModelCopy::new(false), vec![Move::Idle]);
        copy.add_step(STOPPED, limits)?;
        copy.graph.end_state();
        let (mut nodes, mut leaders) = (filled(NONE, graph.state_count(), limits)?, vec![NONE]);
        let mut node_of = |state: StateId, leaders: &mut Vec<StateId>| {
            if nodes[state as usize] == NONE {
                let node = leaders.len() as StateId;
                self.classes.of(&state).iter().for_each(|&member| nodes[member as usize] = node);
                push(leaders, state, limits)?;
            }
            Result::Ok(nodes[state as usize])
        };
        node_of(product.roots()[0], &mut leaders)?;
        while let Some(&leader) = leaders.get(copy.graph.state_count()) {
            limits.check_cancelled()?;
            let (class, before) = (self.classes.of(&leader), moves.len());
            for (state, choice) in self.useful_choices(class, avoided) {
                let origin = product.origin(state).expect("a sink has only its loop");
                let offset = choice - graph.choices(state).start;
                copy.add(
                    product.model(),
                    product.model().graph().choices(origin).start + offset,
                    1.0,
                    limits,
                )?;
                for &target in graph.targets(choice) {
                    copy.graph.push_target(node_of(target, &mut leaders)?);
                }
                copy.graph.end_choice();
                push(&mut moves, Move::Take(state, choice as u32), limits)?;
            }
            if self.is_end_component(class)
                && let Some(rest) = rests.add(class)?
            {
                copy.add_step(STOPPED, limits)?;
                push(&mut moves, Move::Stop(leader, rest), limits)?;
            } else if moves.len() == before {
                copy.add_step(copy.graph.state_count() as StateId, limits)?;
                push(&mut moves, Move::Idle, limits)?;
            }
            copy.graph.end_state();
        }
        Ok(Built { model: copy.finish()?, moves, leaders })
    }

    fn is_end_component(self, class: &[StateId]) -> bool {
        let &[state] = class else { return true };
        let graph = self.product.graph();
        let is_free = |choice| self.is_free.is_none_or(|is_free| is_free(state, choice));
        graph.can_loop(state)
            && graph.choices(state).any(|it| self.classes.keep(graph, state, it) && is_free(it))
    }

    /// The choices that leave `class` or gain something in it, and break no objective for sure.
    fn useful_choices(
        self,
        class: &[StateId],
        avoided: &StateSet,
    ) -> impl Iterator<Item = (StateId, usize)> {
        let Self { product, outlook, classes, .. } = self;
        let graph = product.graph();
        let all =
            class.iter().flat_map(move |&it| graph.choices(it).map(move |choice| (it, choice)));
        all.filter(move |&(state, choice)| {
            let earns = |aim: &&Aim| outlook.earned(aim, product, state, choice) > 0.0;
            let earning = || outlook.aims.iter().filter(earns);
            (!classes.keep(graph, state, choice) || earning().any(Aim::is_gain))
                && !earning().any(Aim::is_sure)
                && !graph.targets(choice).iter().any(|&to| avoided[to as usize])
        })
    }
}
