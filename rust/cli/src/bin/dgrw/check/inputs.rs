//! What is asked: properties, automata and constants. Their files are read once for all points.

use std::cell::RefCell;
use std::collections::HashSet;

use dgrw::{
    Automaton, Error, ErrorKind, Limits, NondeterministicAutomaton, Optimum, Property, Result,
    Source, Specification,
};

use super::arguments::{Arguments, Format};
use super::export;

pub(super) struct Inputs<'a> {
    arguments: &'a Arguments,
    properties: Vec<Source>,
    automata: Vec<Source>,
    warnings: RefCell<HashSet<String>>,
}

impl<'a> Inputs<'a> {
    pub(super) fn read(arguments: &'a Arguments) -> Result<Self> {
        let texts = arguments.pf.iter().map(|text| Ok(Source::new("<property>", text)));
        Ok(Self {
            arguments,
            properties: arguments
                .properties
                .iter()
                .map(Source::read)
                .chain(texts)
                .collect::<Result<_>>()?,
            automata: arguments.automaton.iter().map(Source::read).collect::<Result<_>>()?,
            warnings: RefCell::default(),
        })
    }

    pub(super) fn specification<'c>(
        &self,
        constants: impl IntoIterator<Item = &'c String>,
        limits: &Limits,
    ) -> Result<Specification> {
        let (arguments, mut specification) = (self.arguments, Specification::default());
        self.properties.iter().try_for_each(|source| specification.add_properties(source))?;
        for text in constants.into_iter().filter(|text| !text.is_empty()) {
            specification.add_constants(&Source::new("<--const>", text))?;
        }
        for source in &self.automata {
            add_automata(&mut specification, source, arguments.min, limits, |it| {
                self.warn_once(it)
            })?;
        }
        if arguments.ctmc {
            specification.expect_ctmc();
        }
        if arguments.strategy_format == Format::Tra {
            specification.keep_labels();
        }
        if arguments.export_model.is_some() {
            specification.keep_labels();
            specification.keep_rewards();
        }
        Ok(specification)
    }

    pub(super) fn warn_once(&self, message: String) {
        if self.warnings.borrow_mut().insert(message.clone()) {
            log::warn!("{message}");
        }
    }
}

/// A maximum also takes automata that are not deterministic.
fn add_automata(
    specification: &mut Specification,
    source: &Source,
    is_min: bool,
    limits: &Limits,
    warn_once: impl Fn(String),
) -> Result<()> {
    fn named<A>(source: &Source, automata: Vec<A>) -> impl Iterator<Item = (String, A)> {
        let is_stream = automata.len() > 1;
        let name = move |number| {
            if is_stream { format!("{}#{number}", source.name()) } else { source.name().to_owned() }
        };
        (1..).map(name).zip(automata)
    }
    let optimum = if is_min { Optimum::Min } else { Optimum::Max };
    match Automaton::from_hoa(source, limits) {
        Ok(automata) => named(source, automata)
            .for_each(|(name, it)| specification.add_automaton(&name, it, optimum)),
        Err(error) if is_min || error.kind() != ErrorKind::Input => return Err(error),
        Err(_) => {
            for (name, automaton) in
                named(source, NondeterministicAutomaton::from_hoa(source, limits)?)
            {
                specification.add_nondeterministic_automaton(&name, automaton);
            }
            warn_once(format!(
                "{} is nondeterministic, and is taken to be good for MDPs: the strategy makes its guesses. \
                 If it is not, the probability of its language can be greater than the result",
                source.name()
            ));
        }
    }
    Ok(())
}

/// The indices of the properties to check.
pub(super) fn choose(arguments: &Arguments, properties: &[Property]) -> Result<Vec<usize>> {
    if properties.is_empty() && (arguments.properties.is_some() || !arguments.pf.is_empty()) {
        return Err(Error::input("the properties that were given hold nothing to check"));
    }
    let find = |wanted: &String| {
        let by_name = properties.iter().position(|property| property.name() == Some(wanted));
        let by_number = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        by_name.or(by_number.filter(|&index| index < properties.len())).ok_or_else(|| {
            Error::input(format!("--prop: no property has the name or number `{wanted}`"))
        })
    };
    let chosen: Vec<_> = match &arguments.prop[..] {
        [] => (0..properties.len()).collect(),
        wanted => wanted.iter().map(find).collect::<Result<_>>()?,
    };
    if chosen.is_empty() && arguments.on_the_fly {
        return Err(Error::input("--on-the-fly needs a property, which tells what to build"));
    }
    if chosen.is_empty() && (arguments.csv.is_some() || arguments.plot.is_some()) {
        return Err(Error::input("--csv and --plot need a property"));
    }
    export::validate(arguments, &Vec::from_iter(chosen.iter().map(|&index| &properties[index])))?;
    Ok(chosen)
}
