//! LBT's notation: each operator before its operands.

use super::Parsed;
use super::lexer::Lexer;
use super::token::Token;
use crate::{Formula, Formulas};

pub(super) fn formula(lexer: &mut Lexer, formulas: &mut Formulas, depth: usize) -> Parsed<Formula> {
    lexer.check_depth(depth)?;
    match *lexer.token() {
        Token::Unary(operator) => {
            lexer.advance();
            let x = formula(lexer, formulas, depth + 1)?;
            Ok(operator.apply(formulas, x))
        }
        Token::Binary(operator) => {
            lexer.advance();
            let a = formula(lexer, formulas, depth + 1)?;
            let b = formula(lexer, formulas, depth + 1)?;
            Ok(operator.apply(formulas, a, b))
        }
        _ => lexer.operand(formulas),
    }
}
