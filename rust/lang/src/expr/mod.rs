//! Typed expressions over packed states: shared, folded and tabulated.

mod evaluate;
mod interval;
mod operator;
mod table;

use dgrw_base::{MAX_NESTING, Result};
use rustc_hash::FxHashMap;

pub(crate) use evaluate::Fault;
pub(crate) use interval::Interval;
pub(crate) use operator::{Operator, Rounding, Type};
use table::Table;
pub(crate) use table::unknown_cells;

use crate::layout::{Field, Layout};
use crate::syntax::Span;

/// The most operators and operands of one expression, once its formulas are written out.
const MAX_SIZE: usize = 10_000_000;
/// The variables that an expression reads are tracked while they have this many bits.
const MAX_SUPPORT_BITS: u32 = 16;

/// An expression in an [`Exprs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Id(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step {
    pub(crate) operator: Operator,
    pub(crate) operand: Id,
    pub(crate) to_type: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The bits of a double.
    Constant(u64),
    Variable {
        index: u32,
        field: Field,
        low: i32,
    },
    /// A value that the checker supplies for each state, and the expressions it depends on.
    Query(usize, Box<[Id]>),
    Not(Id),
    All(Box<[Id]>),
    Any(Box<[Id]>),
    Chain(Id, Box<[Step]>),
    Round(Rounding, Id),
    Cases(Box<[(Id, Id)]>, Id),
}

impl Node {
    fn children(&self) -> Vec<Id> {
        match self {
            Self::Constant(_) | Self::Variable { .. } => Vec::new(),
            Self::Not(operand) | Self::Round(_, operand) => vec![*operand],
            Self::All(operands) | Self::Any(operands) | Self::Query(_, operands) => {
                operands.to_vec()
            }
            Self::Chain(first, steps) => steps.iter().map(|s| s.operand).chain([*first]).collect(),
            Self::Cases(cases, last) => {
                cases.iter().flat_map(|&(test, value)| [test, value]).chain([*last]).collect()
            }
        }
    }
}

/// What evaluation does not need to know about a node.
#[derive(Debug)]
struct Facts {
    of_type: Type,
    /// Where the expression first stood.
    span: Span,
    size: usize,
    height: usize,
    has_query: bool,
    /// The sorted indices of the variables that it reads, if they are few.
    support: Option<Box<[u32]>>,
    is_tabulated: bool,
}

/// An arena of expressions in which equal ones are one node, with the variables that they read.
#[derive(Debug, Default)]
pub(crate) struct Exprs {
    pub(crate) layout: Layout,
    nodes: Vec<(Node, Option<Table>)>,
    facts: Vec<Facts>,
    ids: FxHashMap<(Node, Type), Id>,
    table_cells: usize,
}

impl Exprs {
    pub(crate) fn node(&self, id: Id) -> &Node {
        &self.nodes[id.0 as usize].0
    }

    fn facts(&self, id: Id) -> &Facts {
        &self.facts[id.0 as usize]
    }

    pub(crate) fn type_of(&self, id: Id) -> Type {
        self.facts(id).of_type
    }

    pub(crate) fn has_query(&self, id: Id) -> bool {
        self.facts(id).has_query
    }

    /// The sorted indices of the variables that `id` reads, if they have few bits.
    pub(crate) fn support(&self, id: Id) -> Option<&[u32]> {
        self.facts(id).support.as_deref()
    }

    pub(crate) fn as_constant(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Constant(bits) => Some(f64::from_bits(*bits)),
            _ => None,
        }
    }

    /// The queries that `id` needs, not those inside them.
    pub(crate) fn queries(&self, id: Id) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.node(id) {
                Node::Query(query, _) => found.push(*query),
                node => pending.extend(node.children().into_iter().filter(|&c| self.has_query(c))),
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    pub(crate) fn constant(&mut self, value: f64, of_type: Type, span: &Span) -> Result<Id> {
        self.add(Node::Constant(value.to_bits()), of_type, span)
    }

    pub(crate) fn variable(&mut self, index: usize, span: &Span) -> Result<Id> {
        let variable = &self.layout.variables[index];
        let node = Node::Variable { index: index as u32, field: variable.field, low: variable.low };
        self.add(node, variable.of_type, span)
    }

    pub(crate) fn not(&mut self, operand: Id, span: &Span) -> Result<Id> {
        match self.node(operand) {
            Node::Not(inner) => Ok(*inner),
            _ => self.add(Node::Not(operand), Type::Bool, span),
        }
    }

    /// The conjunction of `operands` if `all`, else their disjunction.
    pub(crate) fn junction(&mut self, all: bool, mut operands: Vec<Id>, span: &Span) -> Result<Id> {
        let (neutral, decisive) = (f64::from(all), f64::from(!all));
        operands.retain(|&operand| self.as_constant(operand) != Some(neutral));
        if operands.iter().any(|&operand| self.as_constant(operand) == Some(decisive)) {
            return self.constant(decisive, Type::Bool, span);
        }
        match operands[..] {
            [only] => Ok(only),
            _ if all => self.add(Node::All(operands.into()), Type::Bool, span),
            _ => self.add(Node::Any(operands.into()), Type::Bool, span),
        }
    }

    pub(crate) fn chain(&mut self, first: Id, steps: Vec<Step>, span: &Span) -> Result<Id> {
        match steps[..] {
            [] => Ok(first),
            [step @ Step { operator: Operator::Unequal, .. }] => {
                let steps = vec![Step { operator: Operator::Equal, ..step }];
                let equal = self.chain(first, steps, span)?;
                self.not(equal, span)
            }
            [.., Step { to_type, .. }] => self.add(Node::Chain(first, steps.into()), to_type, span),
        }
    }

    /// Finds or makes the node. One that reads no variable becomes its value, if it has one;
    /// otherwise its fault waits until it is evaluated, which a test before it may prevent.
    pub(crate) fn add(&mut self, node: Node, of_type: Type, span: &Span) -> Result<Id> {
        let key = (node, of_type);
        if let Some(&id) = self.ids.get(&key) {
            return Ok(id);
        }
        let facts = self.find_facts(&key.0, of_type, span)?;
        let is_closed = facts.support.as_deref() == Some(&[]);
        let mut id = Id(self.nodes.len() as u32);
        self.nodes.push((key.0.clone(), None));
        self.facts.push(facts);
        if is_closed
            && !matches!(key.0, Node::Constant(_))
            && let Ok(value) = self.evaluate(id, &[])
        {
            id = self.constant(value, of_type, span)?;
        }
        self.ids.insert(key, id);
        Ok(id)
    }

    fn find_facts(&self, node: &Node, of_type: Type, span: &Span) -> Result<Facts> {
        let children: Vec<_> = node.children().into_iter().map(|id| self.facts(id)).collect();
        let height = 1 + children.iter().map(|child| child.height).max().unwrap_or(0);
        if height > MAX_NESTING {
            return Err(span.too_deep());
        }
        let size = children.iter().fold(1usize, |size, child| size.saturating_add(child.size));
        if size > MAX_SIZE {
            return Err(span.limit_error(format!(
                "with its formulas expanded, this expression passes the limit of {MAX_SIZE} terms"
            )));
        }
        let support = match node {
            Node::Query(..) => None,
            Node::Variable { index, .. } => self.narrow(vec![*index]),
            _ => (children.iter().map(|child| child.support.as_deref()))
                .collect::<Option<Vec<_>>>()
                .and_then(|supports| self.narrow(supports.concat())),
        };
        let has_query = matches!(node, Node::Query(..)) || children.iter().any(|c| c.has_query);
        let span = span.clone();
        Ok(Facts { of_type, span, size, height, has_query, support, is_tabulated: false })
    }

    fn narrow(&self, mut variables: Vec<u32>) -> Option<Box<[u32]>> {
        variables.sort_unstable();
        variables.dedup();
        (self.bits(&variables) <= MAX_SUPPORT_BITS).then(|| variables.into())
    }

    fn bits(&self, variables: &[u32]) -> u32 {
        variables.iter().map(|&v| u32::from(self.layout.variables[v as usize].field.bits)).sum()
    }
}
