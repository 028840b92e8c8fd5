//! Syntax trees. Runs of operators are lists, so that only brackets and prefixes deepen a tree.

use std::sync::Arc;

use dgrw_base::{Error, MAX_NESTING, Result};

use super::Span;
use dgrw_arithmetic::{Number, Operator, Type, Undefined};
pub(crate) use dgrw_check::internal::{Connective, Modality, Reduction};
use dgrw_model::ModelKind;
use dgrw_program::Rule;

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) span: Span,
    pub(crate) form: Form,
    /// Whether a temporal operator stands in it outside any `P`, `R`, `A` or `E`.
    pub(crate) is_temporal: bool,
    pub(super) height: usize,
}

#[derive(Debug)]
pub(crate) enum Form {
    /// An `int` or a `bool`.
    Literal(Type, f64),
    Real(Box<Number>),
    Name(Span),
    /// A label or a named property, without its quotes.
    Quoted(Span),
    Not(Box<Expr>),
    Minus(Box<Expr>),
    Connective(Connective, Vec<Expr>),
    /// Applied from left to right.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// `a ? b : c ? d : e`.
    Cases(Vec<(Expr, Expr)>, Box<Expr>),
    Call(Span, Vec<Expr>),
    Temporal(Box<Temporal>),
    Quantity(Box<Quantity>),
    /// `E`, which is a maximum over paths, or `A`.
    Paths(dgrw_mdp::Optimum, Box<Expr>),
    Filter(Box<Filter>),
    /// Valid in PRISM on these models, and named by this text in the refusal.
    Unsupported(String, Models),
    /// Well formed, but of no use to PRISM either. It fails its property and no other.
    Refused(Error),
    /// A tree that stands in several places.
    Shared(Arc<Expr>),
    /// A `bool` that is an error where it is evaluated.
    Fault(Undefined),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Models {
    Chains,
    Mdps,
}

#[derive(Debug)]
pub(crate) struct Temporal {
    pub(crate) modality: Modality,
    pub(crate) bounds: Vec<Bound>,
    pub(crate) left: Option<Expr>,
    pub(crate) right: Expr,
}

/// A comparison that the number of steps, or the reward accumulated in them, must satisfy.
#[derive(Debug)]
pub(crate) struct Bound {
    pub(crate) on: Selector,
    pub(crate) comparison: Operator,
    pub(crate) value: Expr,
}

/// Which reward structure is meant.
#[derive(Debug)]
pub(crate) enum Selector {
    First,
    Named(Span),
    Numbered(Expr),
    /// None: steps are counted, or in a CTMC time.
    Time,
}

/// The operator `P`, `R` or `T`.
#[derive(Debug)]
pub(crate) struct Quantity {
    pub(crate) optimum: Option<dgrw_mdp::Optimum>,
    pub(crate) threshold: Option<(Operator, Expr)>,
    pub(crate) measure: Measure,
}

#[derive(Debug)]
pub(crate) enum Measure {
    Probability(Expr),
    Reward(Selector, RewardPath),
}

#[derive(Debug)]
pub(crate) enum RewardPath {
    Until(Expr),
    /// `C`.
    Total,
    /// `C<=k`.
    Cumulative(Expr),
    /// `I=k`.
    Instantaneous(Expr),
    SteadyState(Span),
}

impl Measure {
    fn children(&self) -> Vec<&Expr> {
        let (selector, path) = match self {
            Self::Probability(path) => return vec![path],
            Self::Reward(selector, path) => (selector, path),
        };
        let number = if let Selector::Numbered(number) = selector { Some(number) } else { None };
        let inner = match path {
            RewardPath::Until(x) | RewardPath::Cumulative(x) | RewardPath::Instantaneous(x) => {
                Some(x)
            }
            RewardPath::Total | RewardPath::SteadyState(_) => None,
        };
        number.into_iter().chain(inner).collect()
    }
}

#[derive(Debug)]
pub(crate) struct Filter {
    pub(crate) reduction: Reduction,
    pub(crate) operand: Expr,
    pub(crate) states: Option<Expr>,
    /// The filter on one line, if it lists values.
    pub(crate) text: String,
}

impl Expr {
    pub(crate) fn new(span: Span, form: Form) -> Result<Self> {
        let children = form.children();
        let height = 1 + children.iter().map(|child| child.height).max().unwrap_or(0);
        if height > MAX_NESTING {
            return Err(span.too_deep());
        }
        let is_temporal = match form {
            Form::Temporal(_) => true,
            Form::Quantity(_) | Form::Paths(..) | Form::Filter(_) => false,
            _ => children.iter().any(|child| child.is_temporal),
        };
        Ok(Self { span, form, is_temporal, height })
    }

    pub(crate) fn shared(tree: Arc<Self>) -> Self {
        let Self { is_temporal, height, .. } = *tree;
        Self { span: tree.span.clone(), form: Form::Shared(tree), is_temporal, height }
    }
}

impl Form {
    pub(crate) fn children(&self) -> Vec<&Expr> {
        match self {
            Self::Literal(..)
            | Self::Real(_)
            | Self::Name(_)
            | Self::Quoted(_)
            | Self::Unsupported(..)
            | Self::Refused(_)
            | Self::Fault(_) => vec![],
            Self::Shared(tree) => vec![tree],
            Self::Not(operand) | Self::Minus(operand) | Self::Paths(_, operand) => vec![operand],
            Self::Connective(_, operands) | Self::Call(_, operands) => operands.iter().collect(),
            Self::Chain(first, rest) => rest.iter().map(|step| &step.1).chain([&**first]).collect(),
            Self::Cases(cases, last) => {
                cases.iter().flat_map(|(test, value)| [test, value]).chain([&**last]).collect()
            }
            Self::Temporal(t) => {
                t.bounds.iter().map(|bound| &bound.value).chain(&t.left).chain([&t.right]).collect()
            }
            Self::Quantity(q) => {
                q.threshold.iter().map(|t| &t.1).chain(q.measure.children()).collect()
            }
            Self::Filter(filter) => filter.states.iter().chain([&filter.operand]).collect(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Constant {
    pub(crate) name: Span,
    pub(crate) of_type: Type,
    pub(crate) value: Option<Expr>,
}

/// A formula or a label.
#[derive(Debug)]
pub(crate) struct Definition {
    pub(crate) name: Span,
    pub(crate) value: Expr,
}

#[derive(Debug)]
pub(crate) enum Domain {
    Bool,
    Int,
    Range(Expr, Expr),
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: Span,
    pub(crate) domain: Domain,
    pub(crate) initial: Option<Expr>,
}

#[derive(Debug)]
pub(crate) struct Update {
    pub(crate) weight: Option<Expr>,
    pub(crate) assignments: Vec<(Span, Expr)>,
}

#[derive(Debug)]
pub(crate) struct Command {
    pub(crate) span: Span,
    pub(crate) action: Option<Span>,
    pub(crate) guard: Expr,
    pub(crate) updates: Vec<Update>,
}

#[derive(Debug)]
pub(crate) struct Body {
    pub(crate) variables: Vec<Declaration>,
    pub(crate) commands: Vec<Command>,
}

#[derive(Debug)]
pub(crate) enum ModuleForm {
    Written(Body),
    Renamed { base: Span, renames: Vec<(Span, Span)> },
}

#[derive(Debug)]
pub(crate) struct Module {
    pub(crate) name: Span,
    pub(crate) form: ModuleForm,
}

/// A term of `system ... endsystem`.
#[derive(Debug)]
pub(crate) enum Process {
    Module(Span),
    /// Another, named system.
    Reference(Span),
    Parallel(Synchronise, Vec<Process>),
    /// Each stage renames actions, or hides those that have no new name.
    Relabelled(Box<Process>, Vec<Vec<(Span, Option<Span>)>>),
}

#[derive(Debug)]
pub(crate) enum Synchronise {
    OnShared,
    On(Vec<Span>),
}

#[derive(Debug)]
pub(crate) struct System {
    pub(crate) keyword: Span,
    pub(crate) name: Option<Span>,
    pub(crate) process: Process,
}

/// `rewards ... endrewards`.
#[derive(Debug)]
pub(crate) struct RewardBlock {
    pub(crate) name: Option<Span>,
    pub(crate) items: Vec<RewardItem>,
    /// Whether an item is only the mean of rewards that differ by the outcome of a move.
    pub(crate) is_mean: bool,
}

#[derive(Debug)]
pub(crate) struct RewardItem {
    /// For a transition reward, what stands in its brackets.
    pub(crate) action: Option<Option<Span>>,
    pub(crate) guard: Expr,
    pub(crate) value: Expr,
}

/// Commands that are already composed. They may set any variable.
#[derive(Debug, Default)]
pub(crate) struct Network {
    pub(crate) commands: Vec<NetworkCommand>,
    pub(crate) rules: Vec<Rule>,
}

#[derive(Debug)]
pub(crate) struct NetworkCommand {
    pub(crate) module: String,
    pub(crate) number: usize,
    pub(crate) group: usize,
    pub(crate) command: Command,
}

#[derive(Debug, Default)]
pub(crate) struct ModelFile {
    pub(crate) kind: Option<ModelKind>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) formulas: Vec<Definition>,
    pub(crate) labels: Vec<Definition>,
    pub(crate) globals: Vec<Declaration>,
    pub(crate) modules: Vec<Module>,
    pub(crate) initial: Option<Expr>,
    pub(crate) systems: Vec<System>,
    pub(crate) rewards: Vec<RewardBlock>,
    /// A JANI file has this in place of modules and systems.
    pub(crate) network: Option<Network>,
    /// The file's own, which are checked if no others are given.
    pub(crate) properties: Vec<Property>,
}

impl ModelFile {
    /// A model that names no type is an MDP.
    pub(crate) fn kind(&self) -> ModelKind {
        self.kind.unwrap_or(ModelKind::Mdp)
    }
}

#[derive(Debug)]
pub(crate) struct Property {
    pub(crate) name: Option<Span>,
    /// The property on one line, without comments.
    pub(crate) text: String,
    pub(crate) value: Expr,
}

#[derive(Debug, Default)]
pub(crate) struct PropertyFile {
    pub(crate) constants: Vec<Constant>,
    pub(crate) formulas: Vec<Definition>,
    pub(crate) labels: Vec<Definition>,
    pub(crate) properties: Vec<Property>,
}
