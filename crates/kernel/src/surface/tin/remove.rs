//! Takes a point away.

use super::{Stop, Tin, sorted, turn};
use crate::base::grid::Point;
use crate::surface::Quad;

impl Tin<'_> {
    /// Takes the vertex in that place away.
    pub fn remove(&mut self, place: Point) -> Result<(), Stop> {
        let first = self.vertex_at(place).ok_or(Stop::Missing)?;
        if self.breaklines.iter().any(|ends| ends.contains(&place)) {
            return Err(Stop::OnBreakline);
        }
        let mut spokes = Vec::from_iter(self.mesh.fan(first));
        spokes.iter().try_for_each(|&spoke| self.require(spoke))?;
        // On the rim, the outside comes last. On a breakline, that comes first.
        let outside = spokes.iter().position(|&spoke| !self.has_triangle(spoke));
        let start = outside.map(|last| last + 1).or(spokes.iter().position(|&spoke| self.is_fixed(spoke)));
        spokes.rotate_left(start.unwrap_or(0));
        let shore = spokes.iter().filter(|&&spoke| self.has_triangle(spoke));
        let shore = Vec::from_iter(shore.map(|&spoke| self.mesh.lnext(spoke)));
        let across = (1..spokes.len()).find(|&i| outside.is_none() && self.is_fixed(spokes[i]));
        let was_fixed = spokes.iter().filter(|&&spoke| self.is_fixed(spoke)).count() == 2;
        for &spoke in &spokes {
            self.fixed.remove(&sorted(self.ends(spoke)));
        }

        let kept = across.unwrap_or(spokes.len() - 1);
        (1..spokes.len()).filter(|&i| i != kept).for_each(|i| self.mesh.kef(spokes[i]));
        let chord = spokes[0].sym();
        self.mesh.jekv(chord);
        if was_fixed {
            self.fixed.insert(sorted(self.ends(chord)));
        }
        let made = if across.is_some() {
            let halves = [(&shore[..kept], chord.sym()), (&shore[kept..], chord)];
            halves.into_iter().flat_map(|(half, chord)| self.fill([half, &[chord]].concat(), true)).collect()
        } else {
            self.mesh.kef(chord);
            self.fill(shore.clone(), outside.is_none())
        };
        if !self.has_triangle(shore[0]) && !self.has_triangle(shore[0].sym()) {
            return Err(Stop::NoArea);
        }
        self.legalise(made)
    }

    /// Cuts ears off the face left of a chain of edges: all, or of an open chain until it is convex.
    /// Gives the edges that were and are around it.
    fn fill(&mut self, mut chain: Vec<Quad>, is_closed: bool) -> Vec<Quad> {
        let (mut all, mut i, mut misses) = (chain.clone(), 0, 0);
        while misses < chain.len() && chain.len() > if is_closed { 3 } else { 1 } {
            self.job.check_cancel();
            i %= chain.len();
            let next = (i + 1) % chain.len();
            let ([a, b], [_, c]) = (self.ends(chain[i]), self.ends(chain[next]));
            let is_in = |p: Point| {
                ![a, b, c].contains(&p) && turn(a, b, p).min(turn(b, c, p)).min(turn(c, a, p)) >= 0
            };
            let is_ear = (is_closed || next > 0)
                && turn(a, b, c) > 0
                && !chain.iter().flat_map(|&edge| self.ends(edge)).any(is_in);
            if is_ear {
                chain[i] = self.mesh.mef(self.mesh.lnext(chain[next]), chain[i]).sym();
                all.push(chain[i]);
                chain.remove(next);
            }
            (i, misses) = if is_ear { (i, 0) } else { (i + 1, misses + 1) };
        }
        all
    }
}
