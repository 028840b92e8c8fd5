//! Copies the arguments out of the JVM, checking what the core takes on trust.

use dgrw_base::{Error, Limits};
use dgrw_mdp::{Demand, Fairness, Graph, Model, Optimum, Options, StateId, StateSet};
use jni::JNIEnv;
use jni::objects::{JDoubleArray, JIntArray, JLongArray, JObject, JObjectArray, JString};

use crate::failure::Result;
use crate::multi::{Quantity, Request};
use crate::query::{Labelled, Query};
use crate::rates::embedded_chain;
use crate::rewards::{ChoiceRewards, Structure};

/// The demands of `dgrw.Options`, by their numbers.
const DEMANDS: [Demand; 4] =
    [Demand::Precision, Demand::Attempt, Demand::Tightest, Demand::Comparison];

/// A `dgrw.Options`.
pub(crate) fn options(env: &mut JNIEnv, given: &JObject) -> Result<Options<'static>> {
    let mut options = Options::default();
    options.precision = env.get_field(given, "precision", "D")?.d()?;
    options.demand = DEMANDS[env.get_field(given, "demand", "I")?.i()? as usize];
    let threshold = env.get_field(given, "threshold", "D")?.d()?;
    options.threshold = (options.demand == Demand::Comparison).then_some(threshold);
    options.pareto_error =
        Some(env.get_field(given, "paretoError", "D")?.d()?).filter(|&error| error > 0.0);
    options.strategy = flag(env, given, "strategy")?;
    options.lasso = flag(env, given, "lasso")?;
    options.fairness = if flag(env, given, "fair")? { Fairness::Choices } else { Fairness::None };
    let array = object(env, given, "limits", "[J")?.into();
    options.limits = limits(env, &array)?;
    Ok(options)
}

/// Automaton states, model states and memory; 0 stands for the default.
pub(crate) fn limits(env: &JNIEnv, array: &JLongArray) -> Result<Limits> {
    let mut given = [0; 3];
    env.get_long_array_region(array, 0, &mut given)?;
    let [automaton_states, model_states, memory] =
        given.map(|value| (value > 0).then(|| usize::try_from(value).unwrap_or(usize::MAX)));
    let mut limits = Limits::default();
    limits.automaton_states = automaton_states.unwrap_or(limits.automaton_states);
    limits.model_states = model_states.unwrap_or(limits.model_states);
    limits.memory = memory;
    Ok(limits)
}

pub(crate) fn string(env: &mut JNIEnv, text: &JString) -> Result<String> {
    if text.is_null() {
        return Err(Error::input("a formula or label name is null").into());
    }
    Ok(env.get_string(text)?.into())
}

/// Converts each element of an array of objects.
pub(crate) fn each<T>(
    env: &mut JNIEnv,
    array: &JObjectArray,
    mut convert: impl FnMut(&mut JNIEnv, JObject) -> Result<T>,
) -> Result<Vec<T>> {
    let mut element = |env: &mut JNIEnv, index| {
        let object = env.get_object_array_element(array, index)?;
        convert(env, object)
    };
    (0..env.get_array_length(array)?)
        .map(|index| env.with_local_frame(16, |env| element(env, index)))
        .collect()
}

/// The rows of a `dgrw.Model`, without their probabilities.
pub(crate) fn graph(env: &mut JNIEnv, model: &JObject, limits: &Limits) -> Result<Graph> {
    if model.is_null() {
        return Err(Error::input("the model is null").into());
    }
    let mut field = |name| -> Result<Option<Vec<u32>>> {
        let array = JIntArray::from(object(env, model, name, "[I")?);
        (!array.is_null()).then(|| indices(env, &array, name, limits)).transpose()
    };
    let choice_starts = field("choiceStarts")?;
    let transition_starts = field("transitionStarts")?.unwrap_or_default();
    let targets = field("targets")?.unwrap_or_default();
    let graph = Graph::new(choice_starts, transition_starts, targets)?;
    limits.check_model_states(graph.state_count(), "the model")?;
    Ok(graph)
}

/// A `dgrw.Model`, without its rewards.
pub(crate) fn model(env: &mut JNIEnv, model: &JObject, limits: &Limits) -> Result<Model> {
    let graph = graph(env, model, limits)?;
    let weights = numbers(env, model, "weights", limits)?.unwrap_or_default();
    Ok(match flag(env, model, "hasRates")? {
        true => embedded_chain(graph, weights, limits)?,
        false => Model::new(graph, weights)?,
    })
}

/// The rewards of a `dgrw.Model` whose rows have been converted to `graph`.
pub(crate) fn rewards(
    env: &mut JNIEnv,
    model: &JObject,
    graph: &Graph,
    limits: &Limits,
) -> Result<ChoiceRewards> {
    let weights = numbers(env, model, "weights", limits)?.unwrap_or_default();
    let structure = Structure {
        of_states: numbers(env, model, "stateRewards", limits)?,
        of_transitions: numbers(env, model, "transitionRewards", limits)?,
    };
    Ok(structure.of_choices(graph, &weights, flag(env, model, "hasRates")?, limits)?)
}

pub(crate) fn query(
    env: &mut JNIEnv,
    java_model: &JObject,
    java_formula: &JObject,
    requested: &JIntArray,
    is_maximum: bool,
    limits: &Limits,
) -> Result<Query> {
    let model = model(env, java_model, limits)?;
    let count = model.graph().state_count();
    Ok(Query {
        formula: formula(env, java_formula, count, limits)?,
        from: states(env, requested, count, limits)?,
        optimum: optimum(is_maximum),
        model,
    })
}

/// A `dgrw.Objective` on a model with this `graph`.
pub(crate) fn objective(
    env: &mut JNIEnv,
    objective: &JObject,
    graph: &Graph,
    limits: &Limits,
) -> Result<Request> {
    let path = object(env, objective, "formula", "Ldgrw/Formula;")?;
    let quantity = if path.is_null() {
        let model = object(env, objective, "rewards", "Ldgrw/Model;")?;
        let steps = u64::try_from(env.get_field(objective, "steps", "I")?.i()?).ok();
        Quantity::Reward(rewards(env, &model, graph, limits)?, steps)
    } else {
        Quantity::Probability(formula(env, &path, graph.state_count(), limits)?)
    };
    let threshold = env.get_field(objective, "threshold", "D")?.d()?;
    let optimum = optimum(flag(env, objective, "maximum")?);
    Ok(Request { quantity, optimum, threshold: (!threshold.is_nan()).then_some(threshold) })
}

/// A `dgrw.Formula` on a model with `count` states.
fn formula(env: &mut JNIEnv, formula: &JObject, count: usize, limits: &Limits) -> Result<Labelled> {
    let text = object(env, formula, "text", "Ljava/lang/String;")?.into();
    let names = object(env, formula, "names", "[Ljava/lang/String;")?.into();
    let sets = object(env, formula, "sets", "[[J")?.into();
    let text = string(env, &text)?;
    let names = each(env, &names, |env, name| string(env, &JString::from(name)))?;
    let labels = names.into_iter().zip(state_sets(env, &sets, count, limits)?).collect();
    Ok(Labelled { text, labels })
}

fn optimum(is_maximum: bool) -> Optimum {
    if is_maximum { Optimum::Max } else { Optimum::Min }
}

fn flag(env: &mut JNIEnv, owner: &JObject, field: &str) -> Result<bool> {
    Ok(env.get_field(owner, field, "Z")?.z()?)
}

fn object<'a>(
    env: &mut JNIEnv<'a>,
    owner: &JObject,
    field: &str,
    class: &str,
) -> Result<JObject<'a>> {
    Ok(env.get_field(owner, field, class)?.l()?)
}

/// The array in a `field` of a `dgrw.Model`, unless it is null.
fn numbers(
    env: &mut JNIEnv,
    model: &JObject,
    field: &str,
    limits: &Limits,
) -> Result<Option<Vec<f64>>> {
    let array = JDoubleArray::from(object(env, model, field, "[D")?);
    if array.is_null() {
        return Ok(None);
    }
    let mut numbers = limits.filled(0.0, env.get_array_length(&array)? as usize, "the model")?;
    env.get_double_array_region(&array, 0, &mut numbers)?;
    Ok(Some(numbers))
}

pub(crate) fn state(state: i32, graph: &Graph) -> Result<StateId> {
    let count = graph.state_count();
    let known = StateId::try_from(state).ok().filter(|&state| (state as usize) < count);
    Ok(known
        .ok_or_else(|| Error::input(format!("no state {state} in a model of {count} states")))?)
}

/// A list of states of a model with `count` states.
fn states(env: &JNIEnv, array: &JIntArray, count: usize, limits: &Limits) -> Result<Vec<StateId>> {
    let states = indices(env, array, "the requested states", limits)?;
    match states.iter().max() {
        Some(&last) if last as usize >= count => Err(no_such_state(last as usize, count).into()),
        _ => Ok(states),
    }
}

/// Sets of states of a model with `count` states, each from the words of a `BitSet`.
pub(crate) fn state_sets(
    env: &mut JNIEnv,
    array: &JObjectArray,
    count: usize,
    limits: &Limits,
) -> Result<Vec<StateSet>> {
    each(env, array, |env, words| state_set(env, &JLongArray::from(words), count, limits))
}

fn state_set(env: &JNIEnv, array: &JLongArray, count: usize, limits: &Limits) -> Result<StateSet> {
    let mut words = limits.filled(0, env.get_array_length(array)? as usize, "a set of states")?;
    env.get_long_array_region(array, 0, &mut words)?;
    let mut set = StateSet::with_capacity(count);
    for (index, mut word) in words.into_iter().map(i64::cast_unsigned).enumerate() {
        while word != 0 {
            let state = index * 64 + word.trailing_zeros() as usize;
            if state >= count {
                return Err(no_such_state(state, count).into());
            }
            set.insert(state);
            word &= word - 1;
        }
    }
    Ok(set)
}

fn indices(env: &JNIEnv, array: &JIntArray, what: &str, limits: &Limits) -> Result<Vec<u32>> {
    let mut indices = limits.filled(0u32, env.get_array_length(array)? as usize, what)?;
    let signed: &mut [i32] = bytemuck::cast_slice_mut(&mut indices);
    env.get_int_array_region(array, 0, signed)?;
    match signed.iter().position(|&index| index < 0) {
        Some(at) => Err(Error::input(format!("{what}[{at}] is negative")).into()),
        None => Ok(indices),
    }
}

fn no_such_state(state: usize, count: usize) -> Error {
    Error::input(format!("a set names state {state}, but the model has {count} states"))
}
