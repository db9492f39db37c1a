//! The operations. All are the relational product, but for the renaming of variables.

use super::edge::{Bdd, Edge, Node};
use super::manager::Manager;
use crate::support::error::Limit;

/// How many steps are taken between two looks at the budget.
const BATCH: usize = 256;

impl Manager {
    /// Whether some values of the variables of `cube` satisfy both `f` and `g`.
    pub fn and_exists(&mut self, f: &Bdd, g: &Bdd, cube: &Bdd) -> Result<Bdd, Limit> {
        self.operate(|this| this.product(f.edge, g.edge, cube.edge))
    }

    pub fn and(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.and_exists(f, g, &Bdd::TRUE)
    }

    pub fn or(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        Ok(!&self.and(&!f, &!g)?)
    }

    pub fn ite(&mut self, condition: &Bdd, yes: &Bdd, no: &Bdd) -> Result<Bdd, Limit> {
        self.operate(|this| this.choose(condition.edge, yes.edge, no.edge))
    }

    /// Puts the first variable of each block in the place of the second, or else the second in the
    /// place of the first, where there are two. `f` may read only one of each block.
    pub fn rename(&mut self, f: &Bdd, to_second: bool) -> Result<Bdd, Limit> {
        self.shift(f, [u32::from(to_second); 3])
    }

    /// Puts the `places[n]`th variable of each block in the place of its `n`th, or the last if it has fewer.
    /// That must keep the order of those that `f` reads.
    pub fn shift(&mut self, f: &Bdd, places: [u32; 3]) -> Result<Bdd, Limit> {
        let mut images: Vec<u32> = (0..self.variables() as u32).collect();
        for block in &self.blocks {
            for (variable, place) in block.clone().zip(places) {
                images[variable as usize] = (block.start + place).min(block.end - 1);
            }
        }
        let tag = Edge(places.iter().fold(0, |tag, place| 3 * tag + place));
        self.operate(|this| this.substitute(f.edge, &images, tag))
    }

    pub(super) fn choose(&mut self, condition: Edge, yes: Edge, no: Edge) -> Option<Edge> {
        let (yes, no) =
            (self.product(condition, yes, Edge::TRUE)?, self.product(!condition, no, Edge::TRUE)?);
        Some(!self.product(!yes, !no, Edge::TRUE)?)
    }

    fn product(&mut self, f: Edge, g: Edge, mut cube: Edge) -> Option<Edge> {
        let (mut f, g) = (f.min(g), f.max(g));
        if f == Edge::FALSE || f == !g {
            return Some(Edge::FALSE);
        }
        if f == g {
            f = Edge::TRUE;
        }
        if g == Edge::TRUE || f == Edge::TRUE && cube == Edge::TRUE {
            return Some(g);
        }
        let top = if self.level(f) < self.level(g) { f } else { g };
        let (level, variable) = (self.level(top), self.node(top).variable);
        while self.level(cube) < level {
            cube = self.node(cube).high;
        }
        let key = [f, g, cube];
        if let Some(known) = self.cache.get(key) {
            return Some(known);
        }
        self.step()?;
        let ((f_low, f_high), (g_low, g_high)) = (self.cofactors(f, variable), self.cofactors(g, variable));
        let result = if self.node(cube).variable == variable {
            let rest = self.node(cube).high;
            match self.product(f_low, g_low, rest)? {
                Edge::TRUE => Edge::TRUE,
                low => {
                    let high = self.product(f_high, g_high, rest)?;
                    !self.product(!low, !high, Edge::TRUE)?
                }
            }
        } else {
            let (low, high) = (self.product(f_low, g_low, cube)?, self.product(f_high, g_high, cube)?);
            self.make(variable, low, high)
        };
        *self.cache.slot(key) = (key, result);
        Some(result)
    }

    /// `images` must keep the order. `tag` tells them from other images in the cache.
    fn substitute(&mut self, f: Edge, images: &[u32], tag: Edge) -> Option<Edge> {
        if f.node() == 0 {
            return Some(f);
        }
        // No product has a cube that is false.
        let (flip, key) = (f.is_complement(), [f.complement_if(f.is_complement()), tag, Edge::FALSE]);
        if let Some(known) = self.cache.get(key) {
            return Some(known.complement_if(flip));
        }
        self.step()?;
        let Node { variable, low, high } = self.node(f);
        let (low, high) = (self.substitute(low, images, tag)?, self.substitute(high, images, tag)?);
        let result = self.make(images[variable as usize], low, high);
        *self.cache.slot(key) = (key, result);
        Some(result.complement_if(flip))
    }

    #[inline]
    fn step(&mut self) -> Option<()> {
        self.steps += 1;
        let may_go_on = !self.steps.is_multiple_of(BATCH)
            || self.size() < self.ceiling && self.budget.spend(BATCH / 8).is_ok();
        may_go_on.then_some(())
    }
}
