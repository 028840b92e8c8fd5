//! Copies the arguments out of the JVM, checking what the core takes on trust.

use dgrw_base::{Error, Limits};
use dgrw_mdp::{Graph, Model, StateId, StateSet};
use jni::JNIEnv;
use jni::objects::{JDoubleArray, JIntArray, JLongArray, JObject, JObjectArray, JString};

use crate::failure::Result;
use crate::rates::embedded_chain;
use crate::rewards::{ChoiceRewards, Structure};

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
        .map(|index| env.with_local_frame(8, |env| element(env, index)))
        .collect()
}

/// The rows of a `dgrw.Model`, without their probabilities.
pub(crate) fn graph(env: &mut JNIEnv, model: &JObject, limits: &Limits) -> Result<Graph> {
    if model.is_null() {
        return Err(Error::input("the model is null").into());
    }
    let mut field = |name| -> Result<Option<Vec<u32>>> {
        let array = JIntArray::from(env.get_field(model, name, "[I")?.l()?);
        (!array.is_null()).then(|| indices(env, &array, name, limits)).transpose()
    };
    let choice_starts = field("choiceStarts")?;
    let transition_starts = field("transitionStarts")?.unwrap_or_default();
    let targets = field("targets")?.unwrap_or_default();
    let graph = Graph::new(choice_starts, transition_starts, targets)?;
    limits.check_model_states(graph.state_count(), "the model")?;
    Ok(graph)
}

/// A `dgrw.Model`, and its rewards if the caller `wants_rewards`.
pub(crate) fn model(
    env: &mut JNIEnv,
    model: &JObject,
    wants_rewards: bool,
    limits: &Limits,
) -> Result<(Model, Option<ChoiceRewards>)> {
    let graph = graph(env, model, limits)?;
    let weights = numbers(env, model, "weights", limits)?.unwrap_or_default();
    let are_rates = env.get_field(model, "hasRates", "Z")?.z()?;
    let mut rewards = None;
    // An error in the weights is reported first, since it can cause one in the rewards.
    if wants_rewards && weights.len() == graph.transition_count() {
        let structure = Structure {
            of_states: numbers(env, model, "stateRewards", limits)?,
            of_transitions: numbers(env, model, "transitionRewards", limits)?,
        };
        rewards = Some(structure.of_choices(&graph, &weights, are_rates, limits));
    }
    let model = match are_rates {
        true => embedded_chain(graph, weights, limits)?,
        false => Model::new(graph, weights)?,
    };
    Ok((model, rewards.transpose()?))
}

/// The array in a `field` of a `dgrw.Model`, unless it is null.
fn numbers(
    env: &mut JNIEnv,
    model: &JObject,
    field: &str,
    limits: &Limits,
) -> Result<Option<Vec<f64>>> {
    let array = JDoubleArray::from(env.get_field(model, field, "[D")?.l()?);
    if array.is_null() {
        return Ok(None);
    }
    let mut numbers = limits.filled(0.0, env.get_array_length(&array)? as usize, "the model")?;
    env.get_double_array_region(&array, 0, &mut numbers)?;
    Ok(Some(numbers))
}

/// A list of states of a model with `count` states.
pub(crate) fn states(
    env: &JNIEnv,
    array: &JIntArray,
    count: usize,
    limits: &Limits,
) -> Result<Vec<StateId>> {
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
