//! Building only what the properties need changes no value.

use dgrw_base::Source;
use dgrw_lang::{Answer, Checker, Condition, Problem, Specification};
use dgrw_mdp::Options;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn problem(model: &str, properties: &str) -> Problem {
    let mut specification = Specification::default();
    specification.add_properties(&Source::new("p", properties)).unwrap();
    Problem::parse(&Source::new("m", model), &specification, &Options::default().limits).unwrap()
}

fn on_the_fly(model: &str, properties: &str) -> Checker {
    problem(model, properties).build_on_the_fly(&Options::default()).unwrap()
}

fn answers(checker: &Checker) -> Vec<Answer> {
    let check = |index| checker.check(index, Condition::Generic, &Options::default()).unwrap();
    (0..checker.properties().len()).map(check).collect()
}

const STATES: usize = 12;

/// Moves mostly lead a little further, so that much of the model lies behind any given state.
fn models() -> impl Strategy<Value = String> {
    let choice = (0..5usize, 0..5usize, 1..10u8);
    let choices = proptest::collection::vec(proptest::collection::vec(choice, 0..4), STATES);
    (prop_oneof![Just("mdp"), Just("dtmc")], choices, 0..3usize).prop_map(|(kind, choices, initial)| {
        let mut text = format!("{kind} module m s : [0..{}];\n", STATES - 1);
        for (state, choices) in choices.iter().enumerate() {
            for &(first, second, tenths) in choices {
                let [first, second] = [first, second].map(|step| (state + step).saturating_sub(1) % STATES);
                text += &format!("[] s={state} -> 0.{tenths} : (s'={first}) + 1-0.{tenths} : (s'={second});\n");
            }
        }
        text + &format!("endmodule init s<={} endinit", initial / 2)
    })
}

fn paths() -> impl Strategy<Value = String> {
    let atom = (0..STATES, 0..STATES, 0..4).prop_map(|(a, b, form)| match form {
        0 => format!("s>{a}"),
        1 => format!("s!={a}"),
        _ => format!("(s={a} | s={b})"),
    });
    let bounds = || {
        (0..8, 0..4, 0..4).prop_map(|(form, j, more)| match form {
            0 => format!("<={more}"),
            1 => format!(">={j}"),
            2 => format!("[{j},{}]", j + more),
            _ => String::new(),
        })
    };
    atom.prop_recursive(3, 8, 2, move |inner| {
        let x = || inner.clone();
        prop_oneof![
            3 => (bounds(), x()).prop_map(|(bounds, x)| format!("(F{bounds} ({x}))")),
            2 => (bounds(), x()).prop_map(|(bounds, x)| format!("(G{bounds} ({x}))")),
            2 => (x(), bounds(), x()).prop_map(|(x, bounds, y)| format!("(({x}) U{bounds} ({y}))")),
            1 => x().prop_map(|x| format!("(X ({x}))")),
            1 => (x(), x()).prop_map(|(x, y)| format!("(({x}) & ({y}))")),
            1 => (x(), x()).prop_map(|(x, y)| format!("(({x}) => ({y}))")),
        ]
    })
}

fn properties() -> impl Strategy<Value = String> {
    let property = (paths(), paths(), 0..8).prop_map(|(x, y, form)| match form {
        0 => format!("filter(avg, Pmax=? [ {x} ], \"init\")"),
        1 => format!("filter(max, Pmin=? [ {x} ] + Pmax=? [ {y} ], \"init\")"),
        2 => format!("P>0 [ {x} ] & s=0"),
        3 => format!("filter(min, Pmax=? [ (P>=1 [ {x} ]) U {y} ], s<3)"),
        4 | 5 => format!("Pmin=? [ {x} ]"),
        _ => format!("Pmax=? [ {x} ]"),
    });
    proptest::collection::vec(property, 1..3).prop_map(|all| all.join("; "))
}

#[test]
fn random_queries_have_the_same_values() {
    let config = Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    };
    let smaller = std::cell::Cell::new(0);
    let outcome = proptest::test_runner::TestRunner::new(config).run(
        &(models(), properties()),
        |(model, properties)| {
            let whole = problem(&model, &properties).build(&Options::default()).unwrap();
            let cut = on_the_fly(&model, &properties);
            let [all, some] = [&whole, &cut].map(|checker| checker.explicit_model().state_count());
            prop_assert!(some <= all);
            smaller.set(smaller.get() + usize::from(some < all));
            for (whole, cut) in answers(&whole).iter().zip(answers(&cut)) {
                // Both enclose the value, and are at most the precision apart.
                prop_assert!(
                    whole.lower <= cut.upper && cut.lower <= whole.upper,
                    "{whole:?} {cut:?}"
                );
                if let (dgrw_lang::Value::Truth(_), true) = (whole.value, whole.is_decided) {
                    prop_assert_eq!(whole.value, cut.value);
                } else {
                    prop_assert!(
                        (whole.lower - cut.lower).abs() + (whole.upper - cut.upper).abs() < 1e-5
                    );
                }
            }
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(smaller.get() > 750, "only {} models were cut", smaller.get());
}

/// A counter that no one could build to its end.
const ENDLESS: &str = "dtmc module m x : [0..2000000000]; odd : bool;
    [] true -> 0.5 : (x'=x+1) + 0.5 : (x'=x+1) & (odd'=!odd); endmodule
    rewards odd : 1; endrewards";

#[test]
fn the_search_ends_where_the_formula_is_decided() {
    for (property, last, value) in [
        ("P=? [ F x=10 ]", 10, 1.0),
        ("P=? [ !odd U x=3 ]", 3, 0.25),
        ("P=? [ G x<5 ]", 5, 0.0),
        ("P=? [ F<=4 odd ]", 4, 0.9375),
        ("P=? [ X X odd ]", 2, 0.5),
        ("P=? [ x<2 U (x=2 & (F<=1 odd)) ]; P=? [ F x=1 ]", 3, 0.75),
        ("P=? [ (F x=7) & (F<=300 x=200) ]", 200, 1.0),
        ("R=? [ F x=11 ]", 11, 5.0),
        ("T=? [ F (x=2 & (X X true)) ]", 4, 4.0),
        ("R=? [ C<=9 ]", 9, 4.0),
        ("R=? [ I=6 ]", 6, 0.5),
        ("P=? [ F^{rew<=1} x=3 ]", 3, 0.75),
        ("P=? [ x<3 U^{rew>=2} true ]", 3, 0.25),
        ("P=? [ F^{rew>=2, steps<=3} true ]", 3, 0.25),
    ] {
        let checker = on_the_fly(ENDLESS, property);
        assert!(checker.explicit_model().state_count() <= 2 * last + 1, "{property}");
        let answer = &answers(&checker)[0];
        assert!(answer.lower <= value && value <= answer.upper, "{property}: {answer:?}");
    }
}

#[test]
fn a_state_that_was_not_expanded_is_no_deadlock_and_has_no_strategy() {
    let checker = on_the_fly(ENDLESS, "P=? [ F x=1 ]");
    assert_eq!(
        (checker.deadlocks(), checker.explicit_model().unexpanded()),
        (&[][..], &[1, 2][..])
    );
    assert!(checker.explicit_model().moves(1, 0).is_empty());
    let mut options = Options::default();
    options.strategy = true;
    let error = checker.check(0, Condition::Generic, &options).unwrap_err();
    assert!(error.to_string().contains("needs the whole model"));
}
