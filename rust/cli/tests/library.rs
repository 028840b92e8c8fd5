//! The library as a program that depends on it alone would use it.

use std::sync::Mutex;

use dgrw::{
    Cancellation, ErrorKind, Fairness, Limits, Model, Options, Source, StrategyFormat, Synthesiser,
    Translator, Value,
};

const RADIO: &str = "mdp const double loss; formula both = sent & got; label \"done\" = both;
    module sender sent : bool; [send] !sent -> (sent'=true); [] !sent -> true; endmodule
    module channel got : bool; [send] true -> 1-loss : (got'=true) + loss : true; endmodule";

fn radio() -> Model {
    Model::parse(RADIO, "loss=0.25", &Options::default()).unwrap()
}

#[test]
fn a_built_model_answers_properties_in_its_own_names_on_any_thread() {
    let model = radio();
    let properties = [
        "Pmax=? [ F \"done\" ]",
        "Pmax=? [ F G both ]",
        "const double k = 1; k - loss",
        "label \"l\" = got; Pmax=? [ F \"l\" ]",
    ];
    std::thread::scope(|scope| {
        for property in properties {
            let model = &model;
            scope.spawn(move || {
                let answer = model.check(property, &Options::default()).unwrap();
                assert!(
                    answer.lower <= 0.75 && 0.75 <= answer.upper && answer.upper < 0.76,
                    "{property}"
                );
            });
        }
    });
    let error = model.check("true; false", &Options::default()).unwrap_err();
    assert_eq!(error.to_string(), "expected one property, but the text has 2");
}

#[test]
fn each_choice_tells_its_action_and_modules() {
    let model = radio();
    let told = |state, offset| {
        Vec::from_iter(model.explicit().moves(state, offset).iter().map(ToString::to_string))
    };
    assert_eq!([told(0, 0), told(0, 1)], [["[send] sender#1 channel#1"], ["[] sender#2"]]);
    let send = &model.explicit().moves(0, 0)[0];
    assert_eq!(
        (send.action(), Vec::from_iter(send.modules())),
        (Some("send"), vec!["sender", "channel"])
    );
    assert!(told(model.explicit().deadlocks()[0], 0).is_empty());

    let chain = Model::parse(&RADIO.replace("mdp", "dtmc"), "loss=0", &Options::default()).unwrap();
    assert_eq!(chain.explicit().moves(0, 0).len(), 2);
}

#[test]
fn explicit_files_have_labels_and_actions() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("coin.tra");
    std::fs::write(&path, "3 3 4\n0 0 1 0.25 toss\n0 0 2 0.75 toss\n0 1 0 1\n2 0 2 1 stay\n")
        .unwrap();
    std::fs::write(
        path.with_extension("lab"),
        "0=\"init\" 1=\"won\" 2=\"over\"\n0: 0\n1: 1 2\n2: 2\n",
    )
    .unwrap();
    let options = Options::default();
    let model = Model::load(&path, "", &options).unwrap();
    let action = |state, offset| {
        model.explicit().moves(state, offset).first().and_then(|it| it.action().map(str::to_owned))
    };
    assert_eq!(
        [action(0, 0), action(0, 1), action(1, 0), action(2, 0)],
        [Some("toss".into()), None, None, Some("stay".into())]
    );
    for (property, count) in
        [("\"over\" & !\"won\" | \"init\"", 2.0), ("\"won\" <=> \"deadlock\"", 3.0)]
    {
        let answer = model.check(&format!("filter(count, true, {property})"), &options).unwrap();
        assert_eq!(answer.value, Value::Number(count), "{property}");
    }
}

#[test]
fn errors_name_no_flag() {
    let with = |change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        Model::parse(RADIO, "loss=0.25", &options)?
            .check("Pmax=? [ X X X got ]", &options)
            .map(drop)
    };
    for error in [
        Model::parse(RADIO, "", &Options::default()).map(drop),
        with(|options| options.limits.model_states = 1),
        with(|options| options.limits.automaton_states = 1),
        with(|options| options.limits.memory = Some(1)),
        with(|options| options.precision = 1e-17),
        dgrw::translate("G F a & b").map(drop),
    ] {
        let message = error.unwrap_err().to_string();
        assert!(!message.contains("--"), "{message}");
    }
}

/// Cancels at the first report from `phase`.
fn assert_cancelled_in(phase: &str, model: &str, property: &str) {
    let (switch, seen) = (Cancellation::new(), Mutex::new(false));
    let progress = |progress: dgrw::Progress| {
        if progress.phase == phase {
            *seen.lock().unwrap() = true;
            switch.cancel();
        }
    };
    let mut options = Options::default();
    options.limits = Limits::default().cancelled_by(&switch);
    options.progress = Some(&progress);
    let outcome =
        Model::parse(model, "", &options).and_then(|model| model.check(property, &options));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled, "{phase}");
    assert!(*seen.lock().unwrap());
}

#[test]
fn every_phase_of_a_check_can_be_cancelled() {
    assert_cancelled_in(
        "building the model",
        "module m x : int; y : int; [] true -> (x'=x+1); [] true -> (y'=y+1); endmodule",
        "true",
    );
    let blink = "dtmc module m x : bool; [] true -> (x'=!x); endmodule";
    assert_cancelled_in("stepping", blink, "P=? [ F=2000000000 x ]");
    let walk = "dtmc module m x : [0..999] init 1; [] x>0 & x<999 -> 0.5 : (x'=x-1) + 0.5 : (x'=x+1); endmodule";
    for phase in ["building the product", "finding end components", "solving"] {
        assert_cancelled_in(phase, walk, "P=? [ F x=999 ]");
    }
}

#[test]
fn translation_and_synthesis_can_be_cancelled_from_another_thread() {
    let formula = Source::new("f", format!("G(a -> {}b)", "X ".repeat(60)));
    let switch = Cancellation::new();
    let mut limits = Limits::default().cancelled_by(&switch);
    limits.automaton_states = usize::MAX;
    let (mut translator, mut synthesiser) = (Translator::default(), Synthesiser::default());
    (translator.limits, synthesiser.limits) = (limits, limits);
    std::thread::scope(|scope| {
        let translation = scope.spawn(|| translator.translate(&formula).map(drop));
        let synthesis =
            scope.spawn(|| synthesiser.synthesise(&formula, &["a", "b"], &[]).map(drop));
        switch.cancel();
        for call in [translation, synthesis] {
            assert_eq!(call.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
        }
    });
}

#[test]
fn one_model_gives_fair_values_mixed_strategies_and_their_files() {
    let (model, mut options) = (radio(), Options::default());
    let least = |options: &Options| model.check("Pmin=? [ F sent ]", options).unwrap().value;
    assert_eq!(least(&options), Value::Number(0.0));
    // The channel can move for as long as the sender can send.
    options.fairness = Fairness::Modules;
    assert_eq!(least(&options), Value::Number(1.0));

    (options.fairness, options.strategy) = (Fairness::None, true);
    let answer = model.check("multi(Pmax=? [ F \"done\" ], P<=0.4 [ F sent ])", &options).unwrap();
    assert!(answer.lower <= 0.3 && 0.3 <= answer.upper && answer.is_decided);
    let strategy = answer.strategy.unwrap();
    let mut shares = Vec::from_iter(strategy.branches(0).map(|branch| branch.probability));
    shares.sort_by(f64::total_cmp);
    assert!(strategy.is_randomised() && shares == [0.4, 0.6], "{shares:?}");

    let folder = tempfile::tempdir().unwrap();
    model.export_strategy(&strategy, StrategyFormat::Tra, folder.path().join("s.tra")).unwrap();
    let chain = Model::load(folder.path().join("s.tra"), "", &options).unwrap();
    let achieved = chain.check("P=? [ F \"done\" ]", &options).unwrap();
    assert!((achieved.lower - 0.3).abs() < 1e-12);
}
