//! Typed expressions over packed states: shared, folded and tabulated.

mod bounds;
mod dispatch;
mod evaluate;
mod real;
mod table;

use dashu_ratio::RBig;
use dgrw_base::{MAX_NESTING, Result};
use rustc_hash::FxHashMap;

use dispatch::Dispatch;
pub use evaluate::{Fault, undefined};
use real::{RealConstant, RealNotes};
use table::ValueTable;
pub(crate) use table::unknown_cells;

use dgrw_arithmetic::{Number, Operator, Precision, Rounding, Type, Undefined};
use dgrw_base::internal::Span;
use dgrw_model::internal::{Field, Layout};

/// The most operators and operands of one expression, once its formulas are written out.
const MAX_SIZE: usize = 10_000_000;
/// The variables that an expression reads are tracked while they have this many bits.
const MAX_SUPPORT_BITS: u32 = 16;

/// An expression in an [`Exprs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(u32);

/// A link of a chain: the operator takes the value so far and `operand`, and gives a `to_type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    pub operator: Operator,
    pub operand: Id,
    pub to_type: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An `int` or a `bool`, as the bits of a double.
    Constant(u64),
    /// The index of a constant of the type `double`.
    Real(u32),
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
    /// Operations on ints and bools, from left to right.
    Chain(Id, Box<[Operation]>),
    /// The same for operations whose results are of the type `double`.
    RealChain(Id, Box<[Operation]>),
    /// A comparison of which a side is a `double`.
    Compare(Operator, [Id; 2]),
    Round(Rounding, Id),
    Cases(Box<[(Id, Id)]>, Id),
    /// A `bool` that has no value. The number keeps it apart from those in other places.
    Fault(Undefined, u32),
}

impl Node {
    fn children(&self) -> Vec<Id> {
        match self {
            Self::Constant(_) | Self::Real(_) | Self::Variable { .. } | Self::Fault(..) => {
                Vec::new()
            }
            Self::Compare(_, sides) => sides.to_vec(),
            Self::Not(operand) | Self::Round(_, operand) => vec![*operand],
            Self::All(operands) | Self::Any(operands) | Self::Query(_, operands) => {
                operands.to_vec()
            }
            Self::Chain(first, steps) | Self::RealChain(first, steps) => {
                steps.iter().map(|s| s.operand).chain([*first]).collect()
            }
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
pub struct Exprs {
    pub layout: Layout,
    nodes: Vec<(Node, Option<ValueTable>)>,
    facts: Vec<Facts>,
    /// Not an interner: a node gets its table later, and evaluation reads both from one array.
    ids: FxHashMap<(Node, Type), Id>,
    reals: Vec<RealConstant>,
    /// The index of each fraction among the reals, of which the others cannot be compared.
    fractions: FxHashMap<RBig, u32>,
    table_cells: usize,
    dispatches: FxHashMap<Id, Dispatch>,
    notes: RealNotes,
}

impl Exprs {
    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id.0 as usize].0
    }

    fn facts(&self, id: Id) -> &Facts {
        &self.facts[id.0 as usize]
    }

    pub fn type_of(&self, id: Id) -> Type {
        self.facts(id).of_type
    }

    pub fn has_query(&self, id: Id) -> bool {
        self.facts(id).has_query
    }

    /// The sorted indices of the variables that `id` reads, if they have few bits.
    pub fn support(&self, id: Id) -> Option<&[u32]> {
        self.facts(id).support.as_deref()
    }

    /// The value of a constant `int` or `bool`.
    pub fn as_constant(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Constant(bits) => Some(f64::from_bits(*bits)),
            _ => None,
        }
    }

    /// The queries that `id` needs, not those inside them.
    pub fn queries(&self, id: Id) -> Vec<usize> {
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

    pub fn real(&mut self, number: Number, span: &Span) -> Result<Id> {
        let next = self.reals.len() as u32;
        let index = match &number {
            Number::Fraction(fraction) => *self.fractions.entry(fraction.clone()).or_insert(next),
            _ => next,
        };
        if index == next {
            self.reals.push(number.into());
        }
        self.add(Node::Real(index), Type::Double, span)
    }

    /// A constant `int` or `bool`.
    pub fn constant(&mut self, value: f64, of_type: Type, span: &Span) -> Result<Id> {
        self.add(Node::Constant(value.to_bits()), of_type, span)
    }

    pub fn fault(&mut self, cause: Undefined, span: &Span) -> Result<Id> {
        self.add(Node::Fault(cause, self.nodes.len() as u32), Type::Bool, span)
    }

    pub fn variable(&mut self, index: usize, span: &Span) -> Result<Id> {
        let variable = &self.layout.variables[index];
        let node = Node::Variable { index: index as u32, field: variable.field, low: variable.low };
        self.add(node, variable.of_type, span)
    }

    pub fn not(&mut self, operand: Id, span: &Span) -> Result<Id> {
        match self.node(operand) {
            // A query that is the whole property reports more than one inside it, so it stays inside.
            Node::Not(inner) if !self.has_query(operand) => Ok(*inner),
            _ => self.add(Node::Not(operand), Type::Bool, span),
        }
    }

    /// The conjunction of `operands` if `all`, else their disjunction.
    pub fn junction(&mut self, all: bool, mut operands: Vec<Id>, span: &Span) -> Result<Id> {
        let (neutral, decisive) = (f64::from(all), f64::from(!all));
        operands.retain(|&operand| self.as_constant(operand) != Some(neutral));
        if operands.iter().any(|&operand| self.as_constant(operand) == Some(decisive)) {
            return self.constant(decisive, Type::Bool, span);
        }
        match operands[..] {
            [only] if !self.has_query(only) => Ok(only),
            _ if all => self.add(Node::All(operands.into()), Type::Bool, span),
            _ => self.add(Node::Any(operands.into()), Type::Bool, span),
        }
    }

    /// Applies `steps` from left to right. Each run of one kind becomes a node, so that evaluating
    /// ints never has to look at types.
    pub fn chain(&mut self, mut left: Id, mut steps: &[Operation], span: &Span) -> Result<Id> {
        while let [first, rest @ ..] = steps {
            let is_real = |id| self.type_of(id) == Type::Double;
            let goes_on = |step: &&Operation| match first.to_type {
                Type::Double => step.to_type == Type::Double,
                _ => step.to_type != Type::Double && !is_real(step.operand),
            };
            (left, steps) =
                if first.to_type == Type::Bool && (is_real(left) || is_real(first.operand)) {
                    let comparison = Node::Compare(first.operator, [left, first.operand]);
                    (self.add(comparison, Type::Bool, span)?, rest)
                } else {
                    let (run, rest) = steps.split_at(1 + rest.iter().take_while(goes_on).count());
                    (self.run(left, run, span)?, rest)
                };
        }
        Ok(left)
    }

    fn run(&mut self, first: Id, steps: &[Operation], span: &Span) -> Result<Id> {
        match *steps {
            [] => Ok(first),
            [step @ Operation { operator: Operator::Unequal, .. }] => {
                let equal =
                    self.run(first, &[Operation { operator: Operator::Equal, ..step }], span)?;
                self.not(equal, span)
            }
            [.., Operation { to_type: Type::Double, .. }] => {
                self.add(Node::RealChain(first, steps.into()), Type::Double, span)
            }
            [.., Operation { to_type, .. }] => {
                self.add(Node::Chain(first, steps.into()), to_type, span)
            }
        }
    }

    /// Finds or makes the node. One that reads no variable becomes its value, if it has one;
    /// otherwise its fault waits until it is evaluated, which a test before it may prevent.
    pub fn add(&mut self, node: Node, of_type: Type, span: &Span) -> Result<Id> {
        let key = (node, of_type);
        if let Some(&id) = self.ids.get(&key) {
            return Ok(id);
        }
        let facts = self.find_facts(&key.0, of_type, span)?;
        let is_closed = facts.support.as_deref() == Some(&[]);
        let mut id = Id(self.nodes.len() as u32);
        self.nodes.push((key.0.clone(), None));
        self.facts.push(facts);
        if is_closed && !matches!(key.0, Node::Constant(_) | Node::Real(_)) {
            id = self.fold(id, span)?;
        }
        self.ids.insert(key, id);
        Ok(id)
    }

    fn fold(&mut self, id: Id, span: &Span) -> Result<Id> {
        match self.type_of(id) {
            // A constant may later be subtracted from, so it gets all the digits at once.
            Type::Double => (self.refined(Precision::Fine, |bits| self.number_at(id, &[], bits)))
                .map_or(Ok(id), |number| self.real(number, span)),
            other => {
                self.evaluate(id, &[]).map_or(Ok(id), |value| self.constant(value, other, span))
            }
        }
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
