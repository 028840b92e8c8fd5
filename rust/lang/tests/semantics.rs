//! What models and properties mean.

mod common;

use common::{WALK, answer};
use dgrw_lang::Value;

#[track_caller]
fn assert_number(model: &str, property: &str, expected: f64) {
    let found = answer(model, property).unwrap();
    let close = found.upper - found.lower <= 1e-5 * expected.abs();
    assert!(found.lower <= expected && expected <= found.upper && close, "{property}: {found:?}");
}

#[track_caller]
fn assert_true(model: &str, property: &str) {
    let found = answer(model, property).unwrap();
    assert_eq!((found.value, found.is_decided), (Value::Truth(true), true), "{property}");
}

#[test]
fn arithmetic_and_precedence() {
    for fact in [
        "7/2 = 3.5 & 1-2-3 = -4 & 2*3+4*5 = 26 & 8/4/2 = 1",
        "-2^2 = 4 & 2^3^2 = 512 & pow(2, -1.0) = 0.5 & func(max, 1, 2.5, 2) = 2.5",
        "mod(-1, 3) = 2 & floor(-0.5) = -1 & ceil(0.1) = 1 & round(-1.5) = -1 & round(2.5) = 3",
        "round(0.49999999999999994) = 0 & log(8, 2) = 3 & 1/(0 * -1) > 0 & min(4) = 4",
        "(false => false => false) & (true | false & false) & !1=2 & (false <=> false | false)",
        "(x=1 ? 5 : x=0 ? 6 : 7) = 6 & (1 < 2 = true) & pow(true ? 2 : 0.5, -1) = 0.5",
        "filter(forall, x=0 | mod(5, x) >= 0) & (x>0 => pow(2, x-1) > 0)",
    ] {
        assert_true(WALK, fact);
    }
}

#[test]
fn step_bounds() {
    for (path, expected) in [
        ("F<=0 x=1", 0.0),
        ("F<2 \"odd\"", 0.5),
        ("F<=k (\"odd\")", 0.875),
        ("F=1 x=4", 0.5),
        ("F>1 x=4", 0.0),
        ("F[2,3] x>1", 0.5),
        ("x!=1 U>=2 x>0", 0.5),
        ("G<=1 x!=3", 1.0),
        ("!(G<=2 x!=3)", 0.375),
        ("x!=2 W<=2 x=1", 0.875),
        ("x=4 R<=2 x!=1", 0.5),
    ] {
        assert_number(WALK, &format!("const k = 2; P=? [ {path} ]"), expected);
    }
}

#[test]
fn temporal_operators_bind_weakly_as_letters_and_tightly_as_symbols() {
    assert_number(WALK, "P=? [ F x=4 & x=2 ]", 0.0);
    assert_number(WALK, "P=? [ X x=4 U x=2 ]", 0.0);
    assert_number(WALK, "P=? [ ◇ x=4 ∧ ◇□ ¬(x≠2) ]", 0.125);
    assert_number(WALK, "P=? [ □(x=4 → ○ x≥3) ∨ ◇ x=1 ]", 0.875);
    assert_number(WALK, "P=? [ G (x=4 => F x=3) ]", 0.875);
    assert_number(WALK, "P=? [ (F x=4) <=> (F x=2) <=> (F x=0) ]", 0.625);
}

#[test]
fn nesting_filters_and_references() {
    assert_number(WALK, "P=? [ X P>0.7 [ X x=3 ] ]", 0.5);
    assert_number(WALK, "\"a\": P=? [ F x=2 ]; 1 - \"a\" / P=? [ F x=4 ]", 0.75);
    assert_number(WALK, "filter(max, P=? [ F x=2 ], !\"deadlock\")", 0.25);
    assert_number(WALK, "P=? [ F x=3 {x=4 | \"init\"}{min} ]", 0.375);
    assert_true(WALK, "filter(exists, P>=1 [ G \"odd\" ]) & !filter(forall, P>0 [ F x=1 ])");
}

#[test]
fn a_bound_on_an_mdp_holds_under_every_strategy() {
    let model = "module m x : [0..2]; [] x=0 -> (x'=1); [] x=0 -> (x'=2); endmodule";
    assert_true(model, "!P>0 [ F x=1 ] & !P<1 [ F x=1 ] & Pmax>=1 [ F x=1 ] & Pmin<=0 [ F x=1 ]");
}

#[test]
fn an_open_comparison_is_flagged_and_its_bounds_still_hold() {
    let model = "dtmc module m x : [0..3];
        [] x=0 -> 0.25 : (x'=1) + 0.75 : (x'=3);
        [] x=1 -> 1/3 : (x'=2) + 1/3 : (x'=3) + 1/3 : true; endmodule";
    let top = answer(model, "P>=0.125 [ F x=2 ]").unwrap();
    assert_eq!((top.value, top.is_decided), (Value::Truth(true), false));
    let nested = answer(model, "P=? [ X P>=0.5 [ F x=2 ] ]").unwrap();
    assert!(!nested.is_decided && nested.lower == 0.0 && (0.25..0.26).contains(&nested.upper));
    assert_true(model, "P>=0.125 [ F x=2 ] | x=0");
    assert_true(model, "P>0.124999999 [ F x=2 ]");
}

#[test]
fn several_initial_states_give_a_range() {
    let model = format!("{WALK} init x=2 | x=3 endinit");
    assert_eq!(answer(&model, "P=? [ F x=2 ]").unwrap().value, Value::Range(0.0, 1.0));
    assert_eq!(answer(&model, "P>0 [ F x=2 ]").unwrap().value, Value::Truth(false));
    let wide = "module m x : int; y : int; endmodule init x=-7 & y>x & y+x<=-12 endinit";
    assert_eq!(answer(wide, "y").unwrap().value, Value::Range(-6.0, -5.0));
}

#[test]
fn rates_multiply_and_choices_of_a_dtmc_are_uniform() {
    let modules = |a, b| {
        format!(
            "module a x : [0..2]; [go] x=0 -> {a} : (x'=1); [] x=0 -> {b} : (x'=2); endmodule
             module b y : bool; [go] !y -> {a} : (y'=true); endmodule"
        )
    };
    assert_number(&format!("ctmc {}", modules(3, 7)), "P=? [ X y ]", 9.0 / 16.0);
    assert_number(&format!("dtmc {}", modules(1, 1)), "P=? [ X y ]", 0.5);
}

#[test]
fn renaming_reaches_into_formulas_constants_and_copies() {
    let model = "const one = 1; const two = 2; const three = 3; formula open = a < one;
        module first a : [0..one]; [] open -> (a'=a+1); endmodule
        module second = first [a=b, one=two] endmodule
        module third = second [b=c, two=three] endmodule";
    assert_number(model, "filter(max, 100*a + 10*b + c)", 123.0);
}

#[test]
fn a_guard_protects_its_later_conjuncts_and_weight_0_its_update() {
    let model = "module m x : [0..2]; far : [0..9999]; y : [0..1] init 1;
        [] far>0 & mod(4, x)=0 -> true; [] x=0 -> y : (x'=1) + 1-y : (x'=7); endmodule";
    assert_true(model, "P>=1 [ F x=1 ]");
}

#[test]
fn thousands_of_commands() {
    let step = |x| format!("[] x={x} -> 0.5 : (x'={}) + 0.5 : (done'=true);", x + 1);
    let commands: String = (0..3000).rev().map(step).collect();
    let model = format!(
        "module m x : [0..99999]; done : bool; [] done & x>5 -> (x'=5); {commands} endmodule"
    );
    assert_true(&model, "filter(max, x) = 3000 & Pmin>=1 [ G F x=3000 | x=5 ]");
}

#[test]
fn a_long_junction_means_the_same_whichever_variable_its_operands_test() {
    let cells = || (-20..30).map(|x: i32| (x, (x * x) % 7));
    let listed = Vec::from_iter(cells().map(|(x, y)| format!("(x={x} & y={y})"))).join(" | ");
    let mixed = format!("{listed} | y=8 | (45=x & y>2) | (x=1000 & y=0) | (x=-99 & y=0)");
    let denied = Vec::from_iter(cells().map(|(x, y)| format!("(x!={x} | y!={y})"))).join(" & ");
    let model = format!(
        "mdp module m x : [-20..9000]; y : [0..8];
         [] !({mixed}) & x<50 -> (x'=x+1); [] ({mixed}) & x<50 -> (x'=x+1); [] y<8 -> (y'=y+1);
         endmodule"
    );
    assert_number(&model, "filter(count, true)", 71.0 * 9.0);
    assert_number(&model, &format!("filter(count, {mixed})"), 50.0 + 71.0 + 5.0);
    assert_number(&model, &format!("filter(count, {denied})"), 71.0 * 9.0 - 50.0);
    // An operand that is passed over could not have failed, and one that fails is not passed over.
    assert_number(&model, &format!("filter(count, {listed} | (x=60 & mod(1, y)=0))"), 50.0);
    assert!(answer(&model, &format!("filter(count, {listed} | (mod(1, y)=0 & x=60))")).is_err());
}
