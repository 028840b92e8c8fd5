//! Builds the Java objects for the results.

use dgrw_base::Limits;
use dgrw_mdp::{Estimate, Outcome, StateSet};
use jni::JNIEnv;
use jni::objects::{JIntArray, JObject};
use jni::sys::jsize;

use crate::failure::Result;
use crate::letter_table::LetterTable;

/// A `dgrw.Estimates`.
pub(crate) fn estimates<'a>(
    env: &mut JNIEnv<'a>,
    states: &JIntArray,
    outcome: &Outcome,
    automaton_states: usize,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let mut buffer = limits.filled(0.0, outcome.estimates.len(), "the results")?;
    let mut column = |pick: fn(Estimate) -> f64| -> Result<_> {
        buffer.iter_mut().zip(&outcome.estimates).for_each(|(slot, &both)| *slot = pick(both));
        let array = env.new_double_array(buffer.len() as jsize)?;
        env.set_double_array_region(&array, 0, &buffer)?;
        Ok(array)
    };
    let (values, lowers, uppers) =
        (column(value)?, column(|both| both.lower)?, column(|both| both.upper)?);
    let arguments = [
        states.into(),
        (&values).into(),
        (&lowers).into(),
        (&uppers).into(),
        (automaton_states as i64).into(),
        (outcome.product_states as i64).into(),
    ];
    Ok(env.new_object("dgrw/Estimates", "([I[D[D[DJJ)V", &arguments)?)
}

/// A finite reward may have no finite upper bound, and must not pass for an infinite one.
fn value(estimate: Estimate) -> f64 {
    if estimate.upper.is_finite() {
        estimate.value()
    } else {
        estimate.lower.max(f64::MIN_POSITIVE)
    }
}

/// A `dgrw.Automaton`.
pub(crate) fn automaton<'a>(
    env: &mut JNIEnv<'a>,
    table: &LetterTable,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let atoms =
        array(env, "java/lang/String", &table.atoms, |env, atom| Ok(env.new_string(atom)?.into()))?;
    let successors = env.new_int_array(table.successors.len() as jsize)?;
    env.set_int_array_region(&successors, 0, &table.successors)?;
    let pairs = array(env, "[[J", &table.pairs, |env, sets| {
        array(env, "[J", sets, |env, set| state_set(env, set, limits))
    })?;
    let arguments = [(&atoms).into(), table.initial.into(), (&successors).into(), (&pairs).into()];
    Ok(env.new_object("dgrw/Automaton", "([Ljava/lang/String;I[I[[[J)V", &arguments)?)
}

/// The words of a `BitSet`.
pub(crate) fn state_set<'a>(
    env: &JNIEnv<'a>,
    set: &StateSet,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let mut words = limits.filled(0i64, set.len().div_ceil(64), "a set of states")?;
    for state in set.ones() {
        words[state / 64] |= 1 << (state % 64);
    }
    let array = env.new_long_array(words.len() as jsize)?;
    env.set_long_array_region(&array, 0, &words)?;
    Ok(array.into())
}

/// An array with elements of `class`, one for each of `items`.
fn array<'a, T>(
    env: &mut JNIEnv<'a>,
    class: &str,
    items: &[T],
    convert: impl for<'b> Fn(&mut JNIEnv<'b>, &T) -> Result<JObject<'b>>,
) -> Result<JObject<'a>> {
    let array = env.new_object_array(items.len() as jsize, class, JObject::null())?;
    for (index, item) in items.iter().enumerate() {
        env.with_local_frame(8, |env| -> Result<()> {
            let element = convert(env, item)?;
            Ok(env.set_object_array_element(&array, index as jsize, element)?)
        })?;
    }
    Ok(array.into())
}
