//! Labels and aliases, read straight into decision diagrams.

use std::cmp::Reverse;
use std::ops::Range;

use dgrw_base::{Limits, MAX_NESTING, Result};
use rustc_hash::FxHashMap;

use super::tokens::{Token, Tokens};
use crate::{Bdd, Bdds};

/// Operations on decision diagrams recurse once per atom.
pub(super) const MAX_ATOMS: usize = 4_096;

pub(super) struct Labels<'s> {
    bdds: Bdds,
    aliases: FxHashMap<&'s str, Bdd>,
    /// Unknown until the header ends, since an alias may come before `AP:`.
    atom_count: Option<usize>,
    greatest_atom: Option<(u64, Range<usize>)>,
    /// The operands of the conjunctions that are being read.
    operands: Vec<Bdd>,
}

impl<'s> Labels<'s> {
    pub(super) fn new(limits: &Limits) -> Self {
        Self {
            bdds: Bdds::new(limits),
            aliases: FxHashMap::default(),
            atom_count: None,
            greatest_atom: None,
            operands: Vec::new(),
        }
    }

    pub(super) fn into_bdds(self) -> Bdds {
        self.bdds
    }

    /// Ends the header: checks the atoms used so far, and later ones as they come.
    pub(super) fn declare_atoms(&mut self, tokens: &Tokens, count: usize) -> Result<()> {
        self.atom_count = Some(count);
        match self.greatest_atom.take() {
            Some((atom, span)) if atom >= count as u64 => {
                Err(tokens.source.error(span, no_such_atom(atom, count)))
            }
            _ => Ok(()),
        }
    }

    /// Reads what follows `Alias:`.
    pub(super) fn define_alias(&mut self, tokens: &mut Tokens<'s>) -> Result<()> {
        let Token::Alias(name) = tokens.current else {
            return Err(tokens.expected("an alias name such as `@a`"));
        };
        if self.aliases.contains_key(name) {
            return Err(tokens.error(format!("the alias {name} is defined twice")));
        }
        tokens.advance()?;
        let label = self.disjunction(tokens, 0)?;
        self.aliases.insert(name, label);
        Ok(())
    }

    /// Reads a label in square brackets if one is next.
    pub(super) fn bracketed(&mut self, tokens: &mut Tokens) -> Result<Option<Bdd>> {
        if !tokens.eat(b'[')? {
            return Ok(None);
        }
        let label = self.disjunction(tokens, 0)?;
        tokens.expect(b']')?;
        Ok(Some(label))
    }

    /// The implicit label of a state's edge number `position`, whose bit `i` is atom `i`.
    pub(super) fn implicit(&mut self, position: usize) -> Result<Bdd> {
        let atoms = 0..self.atom_count.unwrap_or(0);
        self.bdds.cube(atoms.map(|atom| (atom, position >> atom & 1 == 1)))
    }

    /// Reads the number of an atom.
    pub(super) fn atom(&mut self, tokens: &mut Tokens) -> Result<usize> {
        let atom = tokens.number("the number of an atom")?;
        match self.atom_count {
            Some(count) if atom >= count as u64 => {
                return Err(tokens.error(no_such_atom(atom, count)));
            }
            None if self.greatest_atom.as_ref().is_none_or(|&(other, _)| other < atom) => {
                self.greatest_atom = Some((atom, tokens.span.clone()));
            }
            _ => {}
        }
        tokens.advance()?;
        // A greater atom is refused when the header ends.
        Ok(atom.min(MAX_ATOMS as u64) as usize)
    }

    fn disjunction(&mut self, tokens: &mut Tokens, depth: usize) -> Result<Bdd> {
        let mut sum = self.conjunction(tokens, depth)?;
        while tokens.eat(b'|')? {
            let product = self.conjunction(tokens, depth)?;
            sum = self.bdds.or(sum, product)?;
        }
        Ok(sum)
    }

    /// Joins the operands from the last atom up, so that a cube costs one node per literal.
    fn conjunction(&mut self, tokens: &mut Tokens, depth: usize) -> Result<Bdd> {
        let first = self.operands.len();
        while self.operands.len() == first || tokens.eat(b'&')? {
            let operand = self.literal(tokens, depth)?;
            self.operands.push(operand);
        }
        let Self { bdds, operands, .. } = self;
        operands[first..].reverse();
        operands[first..].sort_by_key(|&f| Reverse(bdds.branch(f).map(|(atom, ..)| atom)));
        operands.drain(first..).try_fold(Bdd::TRUE, |product, f| bdds.and(product, f))
    }

    fn literal(&mut self, tokens: &mut Tokens, depth: usize) -> Result<Bdd> {
        let mut negated = false;
        while tokens.eat(b'!')? {
            negated = !negated;
        }
        let operand = self.operand(tokens, depth)?;
        Ok(if negated { !operand } else { operand })
    }

    fn operand(&mut self, tokens: &mut Tokens, depth: usize) -> Result<Bdd> {
        let operand = match tokens.current {
            Token::Number(_) => {
                let atom = self.atom(tokens)?;
                return self.bdds.variable(atom);
            }
            Token::Symbol(b'(') if depth == MAX_NESTING => {
                return Err(tokens.source.too_deep(tokens.span.start));
            }
            Token::Symbol(b'(') => {
                tokens.advance()?;
                let inner = self.disjunction(tokens, depth + 1)?;
                return tokens.expect(b')').map(|()| inner);
            }
            Token::Word("t") => Bdd::TRUE,
            Token::Word("f") => Bdd::FALSE,
            Token::Alias(name) => *self.aliases.get(name).ok_or_else(|| {
                tokens.error(format!("the alias {name} is not defined before this use"))
            })?,
            _ => return Err(tokens.expected("the number of an atom, an alias, `t`, `f` or `(`")),
        };
        tokens.advance()?;
        Ok(operand)
    }
}

fn no_such_atom(atom: u64, count: usize) -> String {
    format!("there is no atom {atom}: `AP:` declares {count}, numbered from 0")
}
