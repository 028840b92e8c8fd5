//! PRISM's types and operators, and their meaning on doubles. An `int` has 32 bits and so fits a
//! double exactly, and a `bool` is 0 or 1.

use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int,
    Double,
}

impl Type {
    /// The type that holds values of both types, if there is one.
    pub fn common(self, other: Type) -> Option<Type> {
        match (self, other) {
            _ if self == other => Some(self),
            (Self::Bool, _) | (_, Self::Bool) => None,
            _ => Some(Self::Double),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "a bool",
            Self::Int => "an int",
            Self::Double => "a double",
        })
    }
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Undefined {
    Overflow,
    NegativeExponent,
    Modulus,
    /// An array has no such element.
    Index,
    /// One step gives a variable two values.
    Conflict,
    /// A constant is outside the bounds of its type.
    Bound,
    /// Probabilities do not sum to 1.
    Distribution,
    /// The result is too far from 1 to be held.
    Magnitude,
    /// The result is not known well enough at the precision in use.
    Imprecise,
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overflow => "integer overflow: the result does not fit an int of 32 bits",
            Self::NegativeExponent => "a power of ints has a negative exponent",
            Self::Modulus => "the divisor of `mod` is not positive",
            Self::Index => "the index is outside the array",
            Self::Conflict => "a variable is given two different values at once",
            Self::Distribution => "the probabilities of this edge do not sum to 1",
            Self::Bound => "the value of this constant passes the bound of its type",
            Self::Magnitude => "this number is past the limit of 2^(2^24), or its reciprocal",
            Self::Imprecise => "this number cannot be computed within the limit of 300 digits",
        })
    }
}

/// Adding 0 turns -0, which no `int` is, into 0.
#[inline]
fn to_int(value: f64) -> Result<f64, Undefined> {
    let fits = (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&value);
    if fits { Ok(value + 0.0) } else { Err(Undefined::Overflow) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    Floor,
    Ceil,
    /// Halves go up.
    Nearest,
}

impl Rounding {
    pub fn apply(self, value: f64) -> Result<f64, Undefined> {
        to_int(match self {
            Self::Floor => value.floor(),
            Self::Ceil => value.ceil(),
            Self::Nearest => value.floor() + f64::from(value - value.floor() >= 0.5),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Mod,
    Log,
}

impl Operator {
    /// The type of the result, or `None` if the operands do not suit the operator.
    pub fn result(self, left: Type, right: Type) -> Option<Type> {
        let common = left.common(right)?;
        match self {
            Self::Equal | Self::Unequal => Some(Type::Bool),
            _ if common == Type::Bool => None,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast => Some(Type::Bool),
            Self::Divide | Self::Log => Some(Type::Double),
            Self::Mod => (common == Type::Int).then_some(Type::Int),
            _ => Some(common),
        }
    }

    /// Whether this comparison holds of two numbers that are in this `order`. A NaN is in none.
    pub fn holds(self, order: Option<Ordering>) -> bool {
        let sign = order.map_or(f64::NAN, |order| f64::from(order as i8));
        self.apply(sign, 0.0, Type::Bool) == Ok(1.0)
    }

    /// `to_type` is the type of the result. If that is a double, it is rounded.
    #[inline]
    pub fn apply(self, left: f64, right: f64, to_type: Type) -> Result<f64, Undefined> {
        let value = match self {
            Self::Equal => f64::from(left == right),
            Self::Unequal => f64::from(left != right),
            Self::Less => f64::from(left < right),
            Self::AtMost => f64::from(left <= right),
            Self::Greater => f64::from(left > right),
            Self::AtLeast => f64::from(left >= right),
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Power if to_type == Type::Int && right < 0.0 => {
                return Err(Undefined::NegativeExponent);
            }
            Self::Power => left.powf(right),
            Self::Min | Self::Max if left.is_nan() || right.is_nan() => f64::NAN,
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Mod if right <= 0.0 => return Err(Undefined::Modulus),
            Self::Mod => (left as i32).rem_euclid(right as i32).into(),
            Self::Log if right <= 0.0 || right == 1.0 || right.is_infinite() => f64::NAN,
            Self::Log => left.ln() / right.ln(),
        };
        if to_type == Type::Int { to_int(value) } else { Ok(value) }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names =
            ["=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "^", "min", "max", "mod", "log"];
        f.write_str(names[*self as usize])
    }
}
