//! Labels and aliases, read straight into decision diagrams.

use std::ops::Range;

use dgrw_base::{Limits, MAX_ATOMS, MAX_NESTING, Result};
use rustc_hash::FxHashMap;

use super::tokens::{Token, Tokens};
use crate::{Bdd, Bdds, Cube};

pub(super) struct Labels<'s> {
    bdds: Bdds,
    aliases: FxHashMap<&'s str, Bdd>,
    /// Unknown until the header ends, since an alias may come before `AP:`.
    atom_count: Option<usize>,
    greatest_atom: Option<(u64, Range<usize>)>,
    /// The labels read so far, by their text. Most of them recur.
    known: FxHashMap<&'s str, Bdd>,
}

impl<'s> Labels<'s> {
    pub(super) fn new(limits: &Limits) -> Self {
        Self {
            bdds: Bdds::new(limits),
            aliases: FxHashMap::default(),
            atom_count: None,
            greatest_atom: None,
            known: FxHashMap::default(),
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
    pub(super) fn bracketed(&mut self, tokens: &mut Tokens<'s>) -> Result<Option<Bdd>> {
        if tokens.current != Token::Symbol(b'[') {
            return Ok(None);
        }
        let text = tokens.up_to_bracket();
        if let Some((text, &label)) = text.and_then(|text| self.known.get_key_value(text)) {
            return tokens.skip(text).map(|()| Some(label));
        }
        tokens.advance()?;
        let label = self.disjunction(tokens, 0)?;
        tokens.expect(b']')?;
        self.known.extend(text.map(|text| (text, label)));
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
        let (mut cubes, mut others) = (Vec::new(), Bdd::FALSE);
        loop {
            match self.conjunction(tokens, depth)? {
                (cube, Bdd::TRUE) => cubes.push(cube),
                (_, Bdd::FALSE) => {}
                (cube, rest) => {
                    let cube = self.bdds.cube(cube.into_iter())?;
                    let product = self.bdds.and(cube, rest)?;
                    others = self.bdds.or(others, product)?;
                }
            }
            if !tokens.eat(b'|')? {
                cubes.sort_unstable();
                let sum = sum_of_cubes(&mut self.bdds, &cubes, 0)?;
                return self.bdds.or(sum, others);
            }
        }
    }

    /// The operands that are atoms or negated atoms, and the conjunction of the others.
    fn conjunction(&mut self, tokens: &mut Tokens, depth: usize) -> Result<(Cube, Bdd)> {
        let (mut cube, mut others) = (Cube::with_capacity(16), Bdd::TRUE);
        loop {
            let mut positive = true;
            while tokens.eat(b'!')? {
                positive = !positive;
            }
            if let Token::Number(_) = tokens.current {
                cube.push((self.atom(tokens)?, positive));
            } else {
                let operand = self.operand(tokens, depth)?;
                others = self.bdds.and(others, if positive { operand } else { !operand })?;
            }
            if !tokens.eat(b'&')? {
                cube.sort_unstable();
                cube.dedup();
                let contradictory = cube.windows(2).any(|pair| pair[0].0 == pair[1].0);
                return Ok((cube, if contradictory { Bdd::FALSE } else { others }));
            }
        }
    }

    fn operand(&mut self, tokens: &mut Tokens, depth: usize) -> Result<Bdd> {
        let operand = match tokens.current {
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

/// The sum of the sorted `cubes`, without the first `shared` literals, in which they agree. Working
/// along their trie builds each common prefix once.
fn sum_of_cubes(bdds: &mut Bdds, cubes: &[Cube], shared: usize) -> Result<Bdd> {
    if cubes.first().is_some_and(|shortest| shortest.len() == shared) {
        return Ok(Bdd::TRUE);
    }
    let mut sum = Bdd::FALSE;
    for same_atom in cubes.chunk_by(|a, b| a[shared].0 == b[shared].0).rev() {
        let (low, high) = same_atom.split_at(same_atom.partition_point(|cube| !cube[shared].1));
        let low = sum_of_cubes(bdds, low, shared + 1)?;
        let high = sum_of_cubes(bdds, high, shared + 1)?;
        let (low, high) = (bdds.or(low, sum)?, bdds.or(high, sum)?);
        sum = bdds.node(same_atom[0][shared].0, low, high)?;
    }
    Ok(sum)
}

fn no_such_atom(atom: u64, count: usize) -> String {
    format!("there is no atom {atom}: `AP:` declares {count}, numbered from 0")
}
