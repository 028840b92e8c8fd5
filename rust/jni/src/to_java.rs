//! Builds the Java objects for the results.

use dgrw_base::{Error, Limits};
use dgrw_mdp::internal::{Tradeoff, Verdict};
use dgrw_mdp::{Estimate, Lasso, StateId, StateSet, Strategy};
use jni::JNIEnv;
use jni::objects::{JIntArray, JObject, JValue};
use jni::sys::jsize;

use crate::failure::Result;
use crate::letter_table::LetterTable;
use crate::query::Answer;

const WHAT: &str = "the results";

/// A `dgrw.Estimates`.
pub(crate) fn estimates<'a>(
    env: &mut JNIEnv<'a>,
    model: &JObject,
    states: &JIntArray,
    Answer { outcome, automaton_states }: &Answer,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let column = |pick: fn(Estimate) -> f64| {
        doubles(env, outcome.estimates.iter().map(|&both| pick(both)), limits)
    };
    let (values, lowers, uppers) =
        (column(value)?, column(|both| both.lower)?, column(|both| both.upper)?);
    let strategy = strategy(env, model, outcome.strategy.as_ref(), limits)?;
    let arguments = [
        states.into(),
        (&values).into(),
        (&lowers).into(),
        (&uppers).into(),
        (*automaton_states as i64).into(),
        (outcome.product_states as i64).into(),
        (&strategy).into(),
    ];
    Ok(env.new_object("dgrw/Estimates", "([I[D[D[DJJLdgrw/Strategy;)V", &arguments)?)
}

/// A `dgrw.Verdicts` for the states `from`.
pub(crate) fn verdicts<'a>(
    env: &mut JNIEnv<'a>,
    from: &[StateId],
    Answer { outcome, automaton_states }: &Answer,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let satisfying = from.iter().zip(&outcome.estimates).filter(|(_, it)| it.lower == 1.0);
    let satisfying = ints(env, satisfying.map(|(&state, _)| state as usize), limits)?;
    let lasso = lasso(env, outcome.lasso.as_ref(), limits)?;
    let arguments = [
        (&satisfying).into(),
        (&lasso).into(),
        (*automaton_states as i64).into(),
        (outcome.product_states as i64).into(),
    ];
    Ok(env.new_object("dgrw/Verdicts", "([ILdgrw/Lasso;JJ)V", &arguments)?)
}

/// A `dgrw.Tradeoff`.
pub(crate) fn tradeoff<'a>(
    env: &mut JNIEnv<'a>,
    model: &JObject,
    tradeoff: &Tradeoff,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let optimum = match tradeoff.verdict {
        Verdict::Optimum { assumed, .. } => [value(assumed), assumed.lower, assumed.upper],
        _ => [f64::NAN; 3],
    };
    let (points, error) = match &tradeoff.verdict {
        Verdict::Curve(curve) => (&curve.points[..], curve.error),
        _ => (&[][..], 0.0),
    };
    let optimum = doubles(env, optimum.into_iter(), limits)?;
    let points = array(env, "[D", points, |env, point| {
        doubles(env, point.iter().flat_map(|&it| [value(it), it.lower, it.upper]), limits)
    })?;
    let strategy = strategy(env, model, tradeoff.strategy.as_ref(), limits)?;
    let arguments = [
        (tradeoff.verdict != Verdict::Unachievable).into(),
        tradeoff.is_decided.into(),
        (&optimum).into(),
        (&points).into(),
        error.into(),
        (tradeoff.automaton_states as i64).into(),
        (tradeoff.product_states as i64).into(),
        (&strategy).into(),
    ];
    Ok(env.new_object("dgrw/Tradeoff", "(ZZ[D[[DDJJLdgrw/Strategy;)V", &arguments)?)
}

/// A `dgrw.Lasso`, or null.
fn lasso<'a>(env: &mut JNIEnv<'a>, lasso: Option<&Lasso>, limits: &Limits) -> Result<JObject<'a>> {
    let Some(lasso) = lasso else { return Ok(JObject::null()) };
    let steps = || lasso.prefix.iter().chain(&lasso.cycle);
    let states = ints(env, steps().map(|&(state, _)| state as usize), limits)?;
    let choices = ints(env, steps().map(|&(_, choice)| choice), limits)?;
    let arguments = [(&states).into(), (&choices).into(), (lasso.prefix.len() as i32).into()];
    Ok(env.new_object("dgrw/Lasso", "([I[II)V", &arguments)?)
}

/// A `dgrw.Strategy` on the `dgrw.Model`, or null.
fn strategy<'a>(
    env: &mut JNIEnv<'a>,
    model: &JObject,
    strategy: Option<&Strategy>,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let Some(strategy) = strategy else { return Ok(JObject::null()) };
    let nodes = || strategy.chain().graph().states();
    let branches = || nodes().flat_map(|node| strategy.branches(node));
    let next = branches().flat_map(|branch| branch.next).map(|&node| node as usize);
    let arrays = [
        ints(env, nodes().map(|node| strategy.decision(node).0 as usize), limits)?,
        ints(env, starts(nodes().map(|node| strategy.branches(node).count())), limits)?,
        ints(env, branches().map(|branch| branch.choice), limits)?,
        doubles(env, branches().map(|branch| branch.probability), limits)?,
        ints(env, starts(branches().map(|branch| branch.next.len())), limits)?,
        ints(env, next, limits)?,
    ];
    let mut arguments = vec![model.into(), (strategy.initial_nodes().count() as i32).into()];
    arguments.extend(arrays.iter().map(JValue::from));
    Ok(env.new_object("dgrw/Strategy", "(Ldgrw/Model;I[I[I[I[D[I[I)V", &arguments)?)
}

/// Where rows of these `lengths` start, and where the last one ends.
fn starts(lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    [0].into_iter().chain(lengths).scan(0, |end, length| {
        *end += length;
        Some(*end)
    })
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

fn ints<'a>(
    env: &JNIEnv<'a>,
    items: impl Iterator<Item = usize>,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let items = buffer(items.map(|item| i32::try_from(item).unwrap_or(-1)), limits)?;
    if items.contains(&-1) {
        return Err(too_large().into());
    }
    let array = env.new_int_array(items.len() as jsize)?;
    env.set_int_array_region(&array, 0, &items)?;
    Ok(array.into())
}

fn doubles<'a>(
    env: &JNIEnv<'a>,
    items: impl Iterator<Item = f64>,
    limits: &Limits,
) -> Result<JObject<'a>> {
    let items = buffer(items, limits)?;
    let array = env.new_double_array(items.len() as jsize)?;
    env.set_double_array_region(&array, 0, &items)?;
    Ok(array.into())
}

/// The `items`, if the memory limit and a Java array have room for them.
fn buffer<T>(items: impl Iterator<Item = T>, limits: &Limits) -> Result<Vec<T>> {
    let mut all = Vec::new();
    for item in items {
        limits.reserve(&mut all, 1, WHAT)?;
        all.push(item);
    }
    jsize::try_from(all.len()).map_err(|_| too_large())?;
    Ok(all)
}

fn too_large() -> Error {
    Error::limit("the result is too large for Java's arrays")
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
