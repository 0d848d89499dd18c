//! Markov sources: the next state depends on the present one alone.
//!
//! Which transitions are possible decides whether the source forgets where it started. If it does,
//! it spends a fixed share of its time in each state, and its entropy rate is the entropy of each
//! state's row, weighted by that share.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Fraction;
use super::source::{Source, common_denominator};

/// Entry `[i][j]`, over `scale`, is the probability of going from state i to state j.
pub struct Chain {
    weights: Vec<Vec<BigInt>>,
    pub scale: BigInt,
}

impl Chain {
    /// The matrix is square, and each row sums to 1.
    pub fn new(matrix: &[Vec<Fraction>]) -> Self {
        let scale = common_denominator(matrix.iter().flatten());
        let whole = |row: &Vec<Fraction>| row.iter().map(|p| (p * &scale).to_integer()).collect();
        Chain { weights: matrix.iter().map(whole).collect(), scale }
    }

    fn states(&self) -> std::ops::Range<usize> {
        0..self.weights.len()
    }

    fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        self.states().filter(move |&next| !self.weights[state][next].is_zero())
    }

    /// The fewest steps from `start` to each state that it can reach.
    fn distances(&self, start: usize) -> Vec<Option<usize>> {
        let mut distances = vec![None; self.weights.len()];
        let mut queue = std::collections::VecDeque::from([(start, 0)]);
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state].is_none() {
                distances[state] = Some(distance);
                queue.extend(self.successors(state).map(|next| (next, distance + 1)));
            }
        }
        distances
    }

    /// The sets of states that all reach one another, and that the source never leaves.
    pub fn closed_classes(&self) -> Vec<Vec<usize>> {
        let reached_from = |start| {
            let distances = self.distances(start);
            self.states().filter(|&state| distances[state].is_some()).collect()
        };
        let reached: Vec<Vec<usize>> = self.states().map(reached_from).collect();
        let leads_a_class = |&state: &usize| {
            reached[state][0] == state
                && reached[state].iter().all(|&s| reached[s].contains(&state))
        };
        self.states().filter(leads_a_class).map(|state| reached[state].clone()).collect()
    }

    /// The greatest number that divides the length of every cycle in a closed class: the one by
    /// which every transition keeps in step with the distances from any one state.
    pub fn period(&self, class: &[usize]) -> usize {
        let distances: Vec<usize> =
            self.distances(class[0]).into_iter().map(|d| d.unwrap_or(0)).collect();
        let keeps_step = |period: usize, from: usize| {
            self.successors(from).all(|to| (distances[from] + 1) % period == distances[to] % period)
        };
        let divides_all = |&period: &usize| class.iter().all(|&from| keeps_step(period, from));
        (1..=class.len()).rev().find(divides_all).unwrap_or(1)
    }

    /// The one distribution within a closed class that a step leaves as it is.
    pub fn stationary(&self, class: &[usize]) -> Vec<Fraction> {
        // What flows into each state equals what is there. Any one of those equations follows from
        // the others, so the first gives way to "the shares sum to 1".
        let mut equations = vec![vec![BigInt::one(); class.len() + 1]];
        for (place, &to) in class.iter().enumerate().skip(1) {
            let mut inflow: Vec<_> = class.iter().map(|&s| self.weights[s][to].clone()).collect();
            inflow[place] -= &self.scale;
            inflow.push(BigInt::ZERO);
            equations.push(inflow);
        }
        let mut shares = vec![Fraction::zero(); self.weights.len()];
        for (&state, share) in class.iter().zip(solve(equations)) {
            shares[state] = share;
        }
        shares
    }

    /// The distribution one step later.
    pub fn step(&self, now: &Source) -> Source {
        let inflow = |to| self.states().map(|s| &now.weights[s] * &self.weights[s][to]).sum();
        Source::new(self.states().map::<BigInt, _>(inflow))
    }

    /// The entropy of the step out of each state.
    pub fn row_entropies(&self) -> Vec<f64> {
        self.weights.iter().map(|row| Source::new(row.clone()).entropy()).collect()
    }
}

/// Gauss-Jordan elimination, for equations with one solution. In Bareiss's form it stays in whole
/// numbers: each cross-multiplied entry divides exactly by the pivot before.
fn solve(mut rows: Vec<Vec<BigInt>>) -> Vec<Fraction> {
    let size = rows.len();
    let mut previous_pivot = BigInt::one();
    for column in 0..size {
        let usable = (column..size).find(|&row| !rows[row][column].is_zero());
        rows.swap(column, usable.unwrap_or(column));
        let pivot_row = rows[column].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(place, _)| place != column) {
            let factor = row[column].clone();
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                *entry = (&*entry * &pivot_row[column] - &factor * above) / &previous_pivot;
            }
        }
        previous_pivot = pivot_row[column].clone();
    }
    rows.iter().map(|row| Fraction::new(row[size].clone(), previous_pivot.clone())).collect()
}
