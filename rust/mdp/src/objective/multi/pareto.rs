//! Pareto curves in any number of dimensions.
//!
//! The points so far, with all that mixtures of them dominate, make a polyhedron inside the achievable
//! set. Each of its facets is a direction to optimise in, and the one that is passed furthest yields the
//! next point. The facets are the extreme rays of the cone of pairs (w, z) with w ≥ 0 and z ≥ w·p for each
//! point p, and the double description method keeps those.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use dgrw_base::{Error, Result};
use fixedbitset::FixedBitSet;

use super::exact::{Fractions, above, dot, exactly, weighed};
use super::search::Search;
use super::simplex::Mixtures;
use crate::Estimate;

/// A curve that has the error it may have is refined no further after so many weighted sums, or once
/// these have covered so many transitions.
const MANY_PROBES: usize = 400;
const MANY_TRANSITIONS: usize = 2_000_000;
const MOST_FACETS: usize = 20_000;
/// The share of an objective's size below which it counts as 0 once the thresholds are relaxed.
const LIFT: f64 = 1e-7;

/// The best trade-offs among several objectives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pareto {
    /// The corners of the curve, by ascending first objective. Each has bounds on the values that one
    /// strategy achieves together. So is each mixture of corners achieved.
    pub points: Vec<Vec<Estimate>>,
    /// No strategy beats all those mixtures by more than this share of each objective's greatest value
    /// among the corners.
    pub error: f64,
}

struct Facet {
    /// The weights, and then the greatest weighted sum of a point.
    ray: Vec<IBig>,
    /// The weights that are 0, and then the points that lie on it.
    touched: FixedBitSet,
    /// How far a strategy can pass it, and the values of one that comes close; once that is known.
    probe: Option<(f64, Vec<Estimate>)>,
}

struct Curve<'s, 'a> {
    search: &'s mut Search<'a>,
    /// The error that it may have, and the one that it aims at.
    allowed: f64,
    precision: f64,
    /// The unit in which each objective's error is measured.
    scales: Vec<RBig>,
    points: Vec<Vec<Estimate>>,
    facets: Vec<Facet>,
}

pub(super) fn trace_curve(search: &mut Search) -> Result<Pareto> {
    let mut curve = Curve::new(search)?;
    let (mut points, error) = loop {
        let gap = curve.refine()?;
        let (points, loss) = curve.corners()?;
        // A first point may have had a far greater cost than any corner, and so made the curve coarse.
        let scales = scales_of(&points, &curve.scales, curve.search);
        let excess =
            curve.scales.iter().zip(&scales).map(|(old, new)| old / new).fold(RBig::ONE, RBig::max);
        if excess <= exactly(1.25) {
            break (points, (exactly(gap) + loss) * excess);
        }
        curve.scales = scales;
        curve.facets.iter_mut().for_each(|facet| facet.probe = None);
    };
    points.sort_by(|a, b| {
        let orders = a.iter().zip(b).map(|(a, b)| a.value().total_cmp(&b.value()));
        orders.fold(std::cmp::Ordering::Equal, std::cmp::Ordering::then)
    });
    // The directions were rounded to doubles.
    let rounding = curve.scales.len() as f64 * 2.0 * f64::EPSILON;
    Ok(Pareto { points, error: above(&(error + exactly(rounding))) })
}

/// The greatest value of each objective among `points`, or where that is 0 the one of `otherwise`.
fn scales_of(points: &[Vec<Estimate>], otherwise: &[RBig], search: &Search) -> Vec<RBig> {
    let scale = |(axis, otherwise): (usize, &RBig)| {
        let greatest = points.iter().map(|point| point[axis].upper).fold(0.0, f64::max);
        // Relaxing the thresholds can lift a 0 a little.
        let direction = Vec::from_iter((0..=axis).map(|other| f64::from(other == axis)));
        let nothing =
            if search.pool.is_exact() { 0.0 } else { LIFT * search.pool.size(&direction) };
        if greatest > nothing { exactly(greatest) } else { otherwise.clone() }
    };
    otherwise.iter().enumerate().map(scale).collect()
}

impl<'s, 'a> Curve<'s, 'a> {
    /// Starts with the optimum of each objective by itself.
    fn new(search: &'s mut Search<'a>) -> Result<Self> {
        let dimensions = search.pool.asked.len();
        // A smooth curve needs about error^((1 - dimensions) / 2) points. The default allows a thousand.
        let usual = || 1e-6f64.powf(1.0 / (dimensions as f64 - 1.0).max(3.0));
        let allowed =
            search.options.pareto_error.unwrap_or_else(usual).max(search.options.precision);
        let (precision, tolerance) =
            (search.options.precision, exactly(search.options.precision / 4.0));
        let unit = |axis| (0..dimensions).map(move |other| u8::from(other == axis));
        let mut extremes = Vec::new();
        for axis in 0..dimensions {
            let is_close =
                |lower: &RBig, upper: &RBig| upper - lower <= &tolerance * upper.max(&-upper);
            search.support(&Vec::from_iter(unit(axis).map(f64::from)), &is_close)?;
            extremes.push(search.pool.mixed_values());
        }
        let scales = scales_of(&extremes, &vec![RBig::ONE; dimensions], search);
        let mut curve = Self {
            search,
            allowed,
            precision,
            scales,
            points: vec![extremes[0].clone()],
            facets: Vec::new(),
        };
        // The first point has a facet for each axis. The last ray is no facet, but spans the cone with them.
        let first = curve.assured(&extremes[0]);
        for axis in 0..=dimensions {
            let sum = first.get(axis).cloned().unwrap_or(RBig::ONE);
            let ray = Fractions::of(unit(axis).map(RBig::from).chain([sum])).numerators;
            let touched = (0..=dimensions).filter(|&other| other != axis).collect();
            curve.facets.push(Facet { ray, touched, probe: None });
        }
        extremes.into_iter().skip(1).try_for_each(|values| curve.add(values).map(drop))?;
        Ok(curve)
    }

    fn assured(&self, values: &[Estimate]) -> Vec<RBig> {
        let pool = &self.search.pool;
        pool.asked
            .iter()
            .zip(values)
            .map(|(&aim, &it)| exactly(pool.aims[aim].assured(it)))
            .collect()
    }

    /// Adds points until no facet can be passed by much, and gives by how much.
    fn refine(&mut self) -> Result<f64> {
        let probes = MANY_PROBES.min(MANY_TRANSITIONS / self.search.transition_count());
        loop {
            let (gap, values) = self.widest_gap()?;
            let is_coarse = gap <= self.allowed / 2.0;
            if gap <= self.precision / 2.0 || is_coarse && self.search.probes >= probes {
                return Ok(gap);
            } else if !self.add(values)? {
                // The solver's own error is all that is left.
                return if is_coarse { Ok(gap) } else { Err(self.search.out_of_reach()) };
            }
        }
    }

    /// The most that any facet can be passed by, in units of the scales, and the values that come close.
    fn widest_gap(&mut self) -> Result<(f64, Vec<Estimate>)> {
        let tolerance = exactly(self.precision / 4.0);
        for facet in self.facets.iter_mut().filter(|facet| facet.probe.is_none()) {
            let ray = Vec::from_iter(facet.ray.iter().cloned().map(RBig::from));
            let size = weighed(&ray, &self.scales);
            if !size.is_zero() {
                let (sum, weights) = ray.split_last().expect("a ray has a sum");
                let direction =
                    Vec::from_iter(weights.iter().map(|it| (it / &size).to_f64().value()));
                let support =
                    self.search.support(&direction, &|lower, upper| upper - lower <= tolerance)?;
                let gap = above(&(support.upper - sum / size)).max(0.0);
                facet.probe = Some((gap, self.search.pool.mixed_values()));
            }
        }
        let probes = self.facets.iter().filter_map(|facet| facet.probe.as_ref());
        Ok(probes.max_by(|a, b| a.0.total_cmp(&b.0)).cloned().expect("there is a facet"))
    }

    /// Adds a point, unless it lies beyond no facet.
    fn add(&mut self, values: Vec<Estimate>) -> Result<bool> {
        let limits = self.search.options.limits;
        let cut = Fractions::of(self.assured(&values).into_iter().map(|it| -it).chain([RBig::ONE]))
            .numerators;
        let sides = Vec::from_iter(self.facets.iter().map(|facet| dot(&facet.ray, &cut)));
        if sides.iter().all(|side| *side >= IBig::ZERO) {
            return Ok(false);
        }
        let (number, mut added) = (self.scales.len() + self.points.len(), Vec::new());
        for (passed, below) in self.facets.iter().zip(&sides).filter(|it| *it.1 < IBig::ZERO) {
            limits.check_cancelled()?;
            for (kept, above) in self.facets.iter().zip(&sides).filter(|it| *it.1 > IBig::ZERO) {
                if let Some(mut touched) = self.ridge(passed, kept) {
                    touched.grow_and_insert(number);
                    let ray = passed.ray.iter().zip(&kept.ray).map(|(a, b)| a * above - b * below);
                    added.push(Facet { ray: reduced(ray.collect()), touched, probe: None });
                }
            }
        }
        for (mut facet, side) in std::mem::replace(&mut self.facets, added).into_iter().zip(sides) {
            if side.is_zero() {
                facet.touched.grow_and_insert(number);
            }
            self.facets.extend((side >= IBig::ZERO).then_some(facet));
        }
        self.points.push(values);
        if self.facets.len() > MOST_FACETS {
            return Err(Error::limit(format!(
                "the Pareto curve grew past the limit of {MOST_FACETS} facets; allow it a larger error"
            )));
        }
        Ok(true)
    }

    /// What two facets both touch, if they are neighbours: no third touches all of that.
    fn ridge(&self, one: &Facet, other: &Facet) -> Option<FixedBitSet> {
        if one.touched.intersection_count(&other.touched) + 1 < self.scales.len() {
            return None;
        }
        let shared = &one.touched & &other.touched;
        (self.facets.iter().filter(|facet| shared.is_subset(&facet.touched)).count() == 2)
            .then_some(shared)
    }

    /// The points without those that the others all but dominate, and the most that is lost by that.
    fn corners(&self) -> Result<(Vec<Vec<Estimate>>, RBig)> {
        let (limits, tolerance) = (&self.search.options.limits, exactly(self.precision / 4.0));
        let assured = Vec::from_iter(self.points.iter().map(|values| self.assured(values)));
        let shortfall = |kept: &[usize], point: usize| {
            let others =
                kept.iter().filter(|&&other| other != point).map(|&it| assured[it].clone());
            Mixtures::new(others, &assured[point], &self.scales, limits).meet().map(|it| -it.value)
        };
        let (mut kept, mut dropped) = (Vec::from_iter(0..assured.len()), Vec::new());
        for point in 0..assured.len() {
            if kept.len() > 1 && shortfall(&kept, point)? <= tolerance {
                kept.retain(|&other| other != point);
                dropped.push(point);
            }
        }
        let loss = dropped
            .iter()
            .try_fold(RBig::ZERO, |most, &it| shortfall(&kept, it).map(|own| most.max(own)))?;
        Ok((kept.iter().map(|&point| self.points[point].clone()).collect(), loss))
    }
}

/// The same proportions in the least integers. Not all are 0.
fn reduced(ray: Vec<IBig>) -> Vec<IBig> {
    let divisor = ray.iter().filter(|it| !it.is_zero()).fold(UBig::ZERO, |all, it| all.gcd(it));
    ray.into_iter().map(|entry| entry / &divisor).collect()
}
