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
mod path;
mod query;
mod rates;
mod rewards;
mod to_java;
mod workers;

use dgrw_automata::{Acceptance, Automaton, Mark};
use dgrw_base::{Limits, Source};
use dgrw_ltl::{Formulas, Syntax};
use dgrw_mdp::{Demand, Optimum, Options, StateSet};
use jni::JNIEnv;
use jni::objects::{JClass, JIntArray, JLongArray, JObject, JObjectArray, JString};
use jni::sys::{jboolean, jdouble, jint};

use crate::failure::or_throw;
use crate::letter_table::LetterTable;
use crate::query::Query;

/// The constants of `Dgrw.Demand`, in their order.
const DEMANDS: [Demand; 4] =
    [Demand::Precision, Demand::Attempt, Demand::Tightest, Demand::Comparison];

/// `Native.check`: the probability of a formula, or the expected reward until it is satisfied, from
/// the given states.
#[unsafe(no_mangle)]
#[allow(clippy::too_many_arguments)]
pub extern "system" fn Java_dgrw_Native_check<'a>(
    env: JNIEnv<'a>,
    _class: JClass,
    model: JObject,
    formula: JString,
    label_names: JObjectArray,
    label_sets: JObjectArray,
    states: JIntArray,
    reward: jboolean,
    maximum: jboolean,
    precision: jdouble,
    demand: jint,
    threshold: jdouble,
    limits: JLongArray,
) -> JObject<'a> {
    or_throw(env, |env| {
        let limits = from_java::limits(env, &limits)?;
        let (model, rewards) = from_java::model(env, &model, reward != 0, &limits)?;
        let count = model.graph().state_count();
        let formula = from_java::string(env, &formula)?;
        let names = from_java::each(env, &label_names, |env, name| {
            from_java::string(env, &JString::from(name))
        })?;
        let sets = from_java::state_sets(env, &label_sets, count, &limits)?;
        let from = from_java::states(env, &states, count, &limits)?;
        let optimum = if maximum != 0 { Optimum::Max } else { Optimum::Min };

        let labels = names.into_iter().zip(sets).collect();
        let query = Query { model, rewards, formula, labels, optimum, from };

        let (outcome, automaton_states) = workers::run(move || {
            let mut options = Options::default();
            options.precision = precision;
            options.demand = DEMANDS[demand as usize];
            options.threshold = (options.demand == Demand::Comparison).then_some(threshold);
            options.limits = limits;
            query.answer(&options)
        })?;
        to_java::estimates(env, &states, &outcome, automaton_states, &limits)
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
