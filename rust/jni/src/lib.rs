//! The native methods of the Java class `dgrw.Native`: conversion only.
//!
//! Each method copies its arguments out of the JVM, runs the core on a worker thread, and builds
//! the result. Nothing outlives a call, and every failure becomes a `DgrwException`.

// The JVM finds a native method by its symbol, and `no_mangle` counts as unsafe.
#![allow(unsafe_code)]

mod advice;
mod failure;
mod from_java;
mod letter_table;
mod multi;
mod path;
mod query;
mod rates;
mod rewards;
mod to_java;
mod workers;

use dgrw_automata::{Acceptance, Automaton, Mark};
use dgrw_base::{Limits, Source};
use dgrw_ltl::{Formulas, Syntax};
use dgrw_mdp::StateSet;
use jni::JNIEnv;
use jni::objects::{JClass, JIntArray, JLongArray, JObject, JObjectArray, JString};
use jni::sys::{jboolean, jint};

use crate::failure::or_throw;
use crate::letter_table::LetterTable;

/// `Native.check`: the probability of a formula, or the expected reward until it is satisfied, from
/// the given states.
#[unsafe(no_mangle)]
pub extern "system" fn Java_dgrw_Native_check<'a>(
    env: JNIEnv<'a>,
    _class: JClass,
    options: JObject,
    model: JObject,
    formula: JObject,
    states: JIntArray,
    reward: jboolean,
    maximum: jboolean,
) -> JObject<'a> {
    or_throw(env, |env| {
        let options = from_java::options(env, &options)?;
        let limits = options.limits;
        let query = from_java::query(env, &model, &formula, &states, maximum != 0, &limits)?;
        let graph = query.model.graph();
        let rewards = (reward != 0).then(|| from_java::rewards(env, &model, graph, &limits));
        let rewards = rewards.transpose()?;
        let answer = workers::run(move || match rewards {
            Some(rewards) => query.reward(&rewards, &options),
            None => query.probability(&options),
        })?;
        to_java::estimates(env, &model, &states, &answer, &limits)
    })
}

/// `Native.checkPaths`: whether some path, or every path, from the given states satisfies a formula.
#[unsafe(no_mangle)]
pub extern "system" fn Java_dgrw_Native_checkPaths<'a>(
    env: JNIEnv<'a>,
    _class: JClass,
    options: JObject,
    model: JObject,
    formula: JObject,
    states: JIntArray,
    exists: jboolean,
) -> JObject<'a> {
    or_throw(env, |env| {
        let options = from_java::options(env, &options)?;
        let limits = options.limits;
        let query = from_java::query(env, &model, &formula, &states, exists != 0, &limits)?;
        let (answer, from) = workers::run(move || Ok((query.paths(&options)?, query.from)))?;
        to_java::verdicts(env, &from, &answer, &limits)
    })
}

/// `Native.checkMulti`: what one strategy can achieve for several objectives, from one state.
#[unsafe(no_mangle)]
pub extern "system" fn Java_dgrw_Native_checkMulti<'a>(
    env: JNIEnv<'a>,
    _class: JClass,
    options: JObject,
    model: JObject,
    objectives: JObjectArray,
    state: jint,
) -> JObject<'a> {
    or_throw(env, |env| {
        let options = from_java::options(env, &options)?;
        let limits = options.limits;
        let converted = from_java::model(env, &model, &limits)?;
        let objectives = from_java::each(env, &objectives, |env, objective| {
            from_java::objective(env, &objective, converted.graph(), &limits)
        })?;
        let from = from_java::state(state, converted.graph())?;
        let tradeoff =
            workers::run(move || multi::tradeoff(&converted, &objectives, from, &options))?;
        to_java::tradeoff(env, &model, &tradeoff, &limits)
    })
}

/// `Native.acceptingEndComponents`. A pair is its Fin set followed by its Inf sets.
#[unsafe(no_mangle)]
pub extern "system" fn Java_dgrw_Native_acceptingEndComponents<'a>(
    env: JNIEnv<'a>,
    _class: JClass,
    model: JObject,
    pairs: JObjectArray,
    limits: JLongArray,
) -> JObject<'a> {
    or_throw(env, |env| {
        let limits = from_java::limits(env, &limits)?;
        let graph = from_java::graph(env, &model, &limits)?;
        let count = graph.state_count();
        let pairs = from_java::each(env, &pairs, |env, pair| {
            from_java::state_sets(env, &JObjectArray::from(pair), count, &limits)
        })?;
        let accepting = workers::run(move || {
            let acceptance = acceptance_of_pairs(&pairs);
            let marks: Vec<_> = pairs.into_iter().flatten().collect();
            dgrw_mdp::accepting_end_components(&graph, &marks, &acceptance, &limits)
        })?;
        to_java::state_set(env, &accepting, &limits)
    })
}

/// `Native.translate`: a state-based automaton with Rabin or generalized Rabin pairs.
#[unsafe(no_mangle)]
pub extern "system" fn Java_dgrw_Native_translate<'a>(
    env: JNIEnv<'a>,
    _class: JClass,
    formula: JString,
    rabin: jboolean,
    limits: JLongArray,
) -> JObject<'a> {
    or_throw(env, |env| {
        let limits = from_java::limits(env, &limits)?;
        let formula = from_java::string(env, &formula)?;
        let table = workers::run(move || {
            let automaton = translate(formula, &limits)?;
            LetterTable::new(&automaton, rabin != 0, &limits)
        })?;
        to_java::automaton(env, &table, &limits)
    })
}

fn translate(text: String, limits: &Limits) -> dgrw_base::Result<Automaton> {
    let mut formulas = Formulas::new();
    let formula = formulas.parse(&Source::new("formula", text), Syntax::Spot)?;
    dgrw_translate::translate(&formulas, formula, limits)
}

/// The condition in which the sets of `pairs` are the marks, in their order.
fn acceptance_of_pairs(pairs: &[Vec<StateSet>]) -> Acceptance {
    let mut next: Mark = 0;
    Acceptance::any(pairs.iter().map(|sets| {
        let fin = next;
        next += sets.len() as Mark;
        let infs = (fin + 1..next).map(Acceptance::Inf);
        Acceptance::all([Acceptance::Fin(fin)].into_iter().chain(infs))
    }))
}
