//! The grammar of model files.

use dgrw_base::{Error, Result, Source};

use super::Refuse;
use super::Span;
use super::cursor::Cursor;
use super::lexer::Kind;
use super::tree::{
    Body, Command, Constant, Declaration, Definition, Domain, Expr, ModelFile, Module, ModuleForm,
    Update,
};
use dgrw_arithmetic::Type;
use dgrw_model::ModelKind;

pub(super) const GAMES: &str = "stochastic games need PRISM-games, which is a separate tool";

/// The refusal of a model type of PRISM or of its extensions, if `keyword` is one.
fn other_type(keyword: &Span) -> Option<Error> {
    let what = format!("the model type `{}`", keyword.text());
    Some(match keyword.text() {
        "pta" | "pomdp" | "popta" => keyword.unsupported(&what),
        "smg" | "csg" | "tptg" => keyword.unsupported_but(&what, GAMES),
        "player" => keyword.unsupported_but("players", GAMES),
        "ma" | "ctmdp" => keyword.unsupported_but(&what, "Storm checks Markov automata"),
        "lts" => keyword.unsupported_but(&what, "write `mdp`, which allows the same commands"),
        _ => return None,
    })
}

pub(crate) fn parse_model(source: &Source) -> Result<ModelFile> {
    let mut cursor = Cursor::new(source, false)?;
    let mut file = ModelFile::default();
    while cursor.peek(0) != Kind::End {
        cursor.model_item(&mut file)?;
    }
    if file.modules.is_empty() {
        return Err(cursor.here().error("a model needs at least one module"));
    }
    Ok(file)
}

fn set_once<T>(slot: &mut Option<T>, value: T, keyword: &Span, what: &str) -> Result<()> {
    match slot.replace(value) {
        Some(_) => Err(keyword.error(format!("the model has a second {what}"))),
        None => Ok(()),
    }
}

impl Cursor {
    fn model_item(&mut self, file: &mut ModelFile) -> Result<()> {
        let keyword = self.here();
        let kind = match self.fixed() {
            "dtmc" | "probabilistic" => Some(ModelKind::Dtmc),
            "mdp" | "nondeterministic" => Some(ModelKind::Mdp),
            "ctmc" | "stochastic" => Some(ModelKind::Ctmc),
            _ => None,
        };
        if let Some(kind) = kind {
            self.advance();
            return set_once(&mut file.kind, kind, &keyword, "model type");
        }
        match self.fixed() {
            "const" | "rate" | "prob" => file.constants.push(self.constant()?),
            "formula" => file.formulas.push(self.definition(Self::name)?),
            "label" => file.labels.push(self.definition(Self::quoted)?),
            "module" => file.modules.push(self.module()?),
            "system" => file.systems.push(self.system()?),
            "rewards" => file.rewards.push(self.reward_block()?),
            "global" => {
                self.advance();
                file.globals.push(self.declaration()?);
            }
            "init" => {
                self.advance();
                set_once(&mut file.initial, self.expression()?, &keyword, "`init ... endinit`")?;
                self.expect("endinit")?;
            }
            "observable" | "observables" => {
                return Err(keyword.unsupported("observables (model type `pomdp`)"));
            }
            _ => {
                let expected = || self.expected("a model type, a module or a definition");
                return Err(other_type(&keyword).unwrap_or_else(expected));
            }
        }
        Ok(())
    }

    pub(super) fn constant(&mut self) -> Result<Constant> {
        let of_type = match self.advance().text() {
            "rate" | "prob" => Type::Double,
            _ if self.eat("double") => Type::Double,
            _ if self.eat("bool") => Type::Bool,
            _ => {
                self.eat("int");
                Type::Int
            }
        };
        let name = self.name()?;
        let value = if self.eat("=") { Some(self.expression()?) } else { None };
        self.expect(";")?;
        Ok(Constant { name, of_type, value })
    }

    /// A keyword, a name as `name` reads it, and `= expression;`.
    pub(super) fn definition(&mut self, name: fn(&mut Self) -> Result<Span>) -> Result<Definition> {
        self.advance();
        let name = name(self)?;
        self.expect("=")?;
        let value = self.expression()?;
        self.expect(";")?;
        Ok(Definition { name, value })
    }

    fn declaration(&mut self) -> Result<Declaration> {
        let name = self.name()?;
        self.expect(":")?;
        let domain = if self.eat("bool") {
            Domain::Bool
        } else if self.eat("int") {
            Domain::Int
        } else if self.eat("[") {
            let low = self.expression()?;
            self.expect("..")?;
            let high = self.expression()?;
            self.expect("]")?;
            Domain::Range(low, high)
        } else if self.at(&["clock"]) {
            return Err(self.here().unsupported("clocks (model type `pta`)"));
        } else {
            return Err(self.expected("a range such as `[0..5]`, `bool` or `int`"));
        };
        let initial = if self.eat("init") { Some(self.expression()?) } else { None };
        self.expect(";")?;
        Ok(Declaration { name, domain, initial })
    }

    fn module(&mut self) -> Result<Module> {
        self.advance();
        let name = self.name()?;
        let form = if self.eat("=") { self.renaming()? } else { ModuleForm::Written(self.body()?) };
        self.expect("endmodule")?;
        Ok(Module { name, form })
    }

    fn renaming(&mut self) -> Result<ModuleForm> {
        let base = self.name()?;
        self.expect("[")?;
        let renames = self.list(",", |this| {
            let old = this.function_name()?;
            this.expect("=")?;
            Ok((old, this.function_name()?))
        })?;
        self.expect("]")?;
        Ok(ModuleForm::Renamed { base, renames })
    }

    fn body(&mut self) -> Result<Body> {
        let mut body = Body { variables: Vec::new(), commands: Vec::new() };
        while self.peek(0) == Kind::Name || self.peek(1) == Kind::Fixed(":") {
            body.variables.push(self.declaration()?);
        }
        if self.at(&["invariant"]) {
            return Err(self.here().unsupported("invariants (model type `pta`)"));
        }
        while self.at(&["["]) {
            body.commands.push(self.command()?);
        }
        Ok(body)
    }

    pub(super) fn action(&mut self) -> Result<Option<Span>> {
        self.expect("[")?;
        let action = if self.at(&["]"]) { None } else { Some(self.name()?) };
        self.expect("]")?;
        Ok(action)
    }

    fn command(&mut self) -> Result<Command> {
        let start = self.position;
        let action = self.action()?;
        let guard = self.expression()?;
        self.expect("->")?;
        let has_no_weight = self.at(&["true"])
            || (self.at(&["("]) && self.peek(1) == Kind::Name && self.peek(2) == Kind::Fixed("'"));
        let updates = if has_no_weight {
            vec![Update { weight: None, assignments: self.assignments()? }]
        } else {
            self.list("+", Self::weighted_update)?
        };
        self.expect(";")?;
        Ok(Command { span: self.since(start), action, guard, updates })
    }

    fn weighted_update(&mut self) -> Result<Update> {
        if self.at(&["["]) {
            return Err(self.here().unsupported("interval models (IDTMC and IMDP)"));
        }
        let weight = Some(self.expression()?);
        self.expect(":")?;
        Ok(Update { weight, assignments: self.assignments()? })
    }

    fn assignments(&mut self) -> Result<Vec<(Span, Expr)>> {
        if self.eat("true") {
            return Ok(Vec::new());
        }
        self.list("&", |this| {
            this.expect("(")?;
            let variable = this.name()?;
            this.expect("'")?;
            this.expect("=")?;
            let value = this.expression()?;
            this.expect(")")?;
            Ok((variable, value))
        })
    }
}
