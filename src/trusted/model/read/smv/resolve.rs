//! Resolves names.
//!
//! Everything that is declared has a path from `main`, such as `bus.slot[2].busy`. A reference is resolved
//! by writing out its path, with the argument in place of each parameter that it passes through. That is
//! done on use, so an argument that is never used need not mean anything.

use super::compiler::{Compiler, Context, Definition, Frame};
use super::names::{Entity, Quantity, join};
use super::syntax::{Expr, Form};
use super::value::Symbol;
use super::word::Word;
use crate::support::error::{Diagnostic, Result};
use crate::support::suggest::nearest;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;

/// What a reference may stand for: the first path whose condition is true, or else the last. There are
/// several only where an index is not constant.
type Paths = Vec<(Lit, String)>;

impl Compiler {
    /// The paths of a reference. A parameter at its very end is left as it is.
    pub fn paths(&mut self, expr: Expr, context: Context) -> Result<Paths> {
        self.budget.check()?;
        let here = &self.names.scopes[context.scope].path;
        match self.nodes[expr.0].form.clone() {
            Form::This => Ok(vec![(Lit::TRUE, here.clone())]),
            Form::Name(name) => Ok(vec![(Lit::TRUE, join(here, &name))]),
            Form::Field(base, name) => {
                let bases = self.targets(base, context)?;
                Ok(bases.into_iter().map(|(condition, base)| (condition, join(&base, &name))).collect())
            }
            Form::Index(base, index) => {
                let (bases, number) = (self.targets(base, context)?, self.index(index, context)?);
                self.expand(bases, |compiler, base| compiler.elements(base, &number, expr, context))
            }
            _ => Err(self
                .error(expr, "expected a name", "a module, an array or a variable is needed here")
                .into()),
        }
    }

    /// The paths of a reference, with a parameter at its end replaced by the argument.
    fn targets(&mut self, expr: Expr, context: Context) -> Result<Paths> {
        let paths = deeper(|| self.paths(expr, context))?;
        self.expand(paths, |compiler, path| {
            let Some(&Entity::Quantity(quantity @ Quantity::Definition(index))) =
                compiler.names.entities.get(&path)
            else {
                return Ok(vec![(Lit::TRUE, path)]);
            };
            let Definition { body, scope, is_parameter, .. } = compiler.definitions[index];
            if !is_parameter {
                return Ok(vec![(Lit::TRUE, path)]);
            }
            compiler.following(index, quantity, expr, |it| it.targets(body, Context { scope, ..context }))
        })
    }

    /// Runs `work` on the argument of a parameter, unless that is under way already.
    pub fn following<T>(
        &mut self,
        parameter: usize,
        quantity: Quantity,
        expr: Expr,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if !self.names.following.insert(parameter) {
            return Err(self.circular(quantity, expr).into());
        }
        let result = deeper(|| work(self));
        self.names.following.remove(&parameter);
        result
    }

    /// Replaces each of `paths` by those that `step` gives for it.
    fn expand(&mut self, paths: Paths, step: impl Fn(&mut Self, String) -> Result<Paths>) -> Result<Paths> {
        let (mut expanded, mut none_so_far, count) = (Vec::new(), Lit::TRUE, paths.len());
        for (position, (condition, path)) in paths.into_iter().enumerate() {
            let outer = if position + 1 == count { Lit::TRUE } else { condition };
            let taken = self.aig().and(none_so_far, outer);
            none_so_far = self.aig().and(none_so_far, !outer);
            let mut inner = self.only_if(taken, |compiler| step(compiler, path))?;
            inner.last_mut().expect("there is a path").0 = Lit::TRUE;
            expanded.extend(inner.into_iter().map(|(inner, path)| (self.aig().and(outer, inner), path)));
        }
        Ok(expanded)
    }

    fn elements(&mut self, array: String, index: &Word, expr: Expr, context: Context) -> Result<Paths> {
        let Some(&Entity::Array(low, high)) = self.names.entities.get(&array) else {
            // Elements can be declared one by one, with no array around them.
            return match index.as_constant() {
                Some(index) => Ok(vec![(Lit::TRUE, format!("{array}[{index}]"))]),
                None if self.names.entities.contains_key(&array) => Err(self
                    .error(expr, format!("`{array}` is not an array"), "it is given an index here")
                    .into()),
                None => Err(self.unknown(&array, expr, context.scope).into()),
            };
        };
        let within = index.within(self.aig(), low, high);
        self.raise(!within, expr, format_args!("an index of `{array}` is outside {low}..{high}"));
        let [first, last] = [index.low, index.high].map(|bound| bound.clamp(low.into(), high.into()));
        let element = |at| (index.equal(self.aig(), &Word::constant(at)), format!("{array}[{at}]"));
        Ok((first..=last).map(element).collect())
    }

    /// The one path of a reference whose indices are constants.
    pub fn fixed_path(&mut self, expr: Expr, scope: usize) -> Result<String> {
        self.fixed(expr, scope, |compiler, context| Ok(compiler.paths(expr, context)?.swap_remove(0).1))
    }

    /// What a reference stands for whose indices are constants.
    pub fn fixed_target(&mut self, expr: Expr, scope: usize) -> Result<Entity> {
        let path = self
            .fixed(expr, scope, |compiler, context| Ok(compiler.targets(expr, context)?.swap_remove(0).1))?;
        self.entity(&path, expr, scope)
    }

    /// Runs `work` without variables. A fault in it would always happen, so it is an error.
    pub fn fixed<T>(
        &mut self,
        expr: Expr,
        scope: usize,
        work: impl FnOnce(&mut Self, Context) -> Result<T>,
    ) -> Result<T> {
        let context = Context { scope, frame: Frame::Constant };
        let (result, faults) =
            self.about("a constant".into(), |compiler| compiler.watch(|compiler| work(compiler, context)))?;
        match faults.first_key_value() {
            Some((&number, _)) => {
                Err(self.error(expr, self.message(number), "this cannot be worked out").into())
            }
            None => Ok(result),
        }
    }

    pub fn entity(&self, path: &str, expr: Expr, scope: usize) -> Result<Entity> {
        self.names.entities.get(path).copied().ok_or_else(|| self.unknown(path, expr, scope).into())
    }

    /// The symbolic constant that `name` is, if it is one.
    pub fn symbol(&self, name: &str, expr: Expr, scope: usize) -> Result<Option<Symbol>> {
        let Some(symbol) = self.names.symbols.get(name) else { return Ok(None) };
        let path = join(&self.names.scopes[scope].path, name);
        // An instance has no value, so it cannot be meant.
        if self.names.entities.get(&path).is_some_and(|entity| !matches!(entity, Entity::Instance(_))) {
            let label = format!("both a symbolic constant and the declared name `{path}`");
            return Err(self
                .error(expr, format!("`{name}` is ambiguous"), label)
                .help("rename one of them")
                .into());
        }
        Ok(Some(symbol.clone()))
    }

    fn unknown(&self, path: &str, expr: Expr, scope: usize) -> Diagnostic {
        let prefix = Some(join(&self.names.scopes[scope].path, "")).filter(|prefix| path.starts_with(prefix));
        let prefix = prefix.unwrap_or_default();
        let name = &path[prefix.len()..];
        let visible = self.names.entities.keys().filter_map(|path| path.strip_prefix(&prefix));
        let known: Vec<&str> = visible.chain(self.names.symbols.iter().map(|symbol| &**symbol)).collect();
        let error = self.error(expr, format!("unknown name `{name}`"), "not declared");
        if name.split_once('-').is_some_and(|(before, _)| known.contains(&before)) {
            return error.help("`-` can be part of a name, so put a space before `-`, `->` and `--`");
        }
        match nearest(name, known.into_iter().filter(|name| !name.is_empty())) {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
            None => error,
        }
    }
}
