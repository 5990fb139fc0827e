//! Terms that many models need.

use std::cell::RefCell;
use std::ops::Range;

use super::{Exchange, Groups, Term, Variables};

impl<V: Variables> Term<V> for () {
    fn value(&self, _: &V) -> i64 {
        0
    }

    fn delta(&self, _: &V, _: V::Move<'_>) -> i64 {
        0
    }
}

impl<V: Variables, A: Term<V>, B: Term<V>> Term<V> for (A, B) {
    fn value(&self, variables: &V) -> i64 {
        self.0.value(variables) + self.1.value(variables)
    }

    #[inline]
    fn delta(&self, variables: &V, step: V::Move<'_>) -> i64 {
        self.0.delta(variables, step) + self.1.delta(variables, step)
    }

    #[inline]
    fn inputs(&self, variables: &V, step: V::Move<'_>, mut read: impl FnMut(Range<usize>)) {
        self.0.inputs(variables, step, &mut read);
        self.1.inputs(variables, step, read);
    }

    fn reset(&mut self, variables: &V) {
        self.0.reset(variables);
        self.1.reset(variables);
    }

    fn update(&mut self, variables: &V, applied: V::Move<'_>) {
        self.0.update(variables, applied);
        self.1.update(variables, applied);
    }
}

/// A factor times a term.
#[derive(Clone, Debug)]
pub struct Weighted<T>(pub i64, pub T);

impl<V: Variables, T: Term<V>> Term<V> for Weighted<T> {
    fn value(&self, variables: &V) -> i64 {
        self.0 * self.1.value(variables)
    }

    #[inline]
    fn delta(&self, variables: &V, step: V::Move<'_>) -> i64 {
        self.0 * self.1.delta(variables, step)
    }

    #[inline]
    fn inputs(&self, variables: &V, step: V::Move<'_>, read: impl FnMut(Range<usize>)) {
        self.1.inputs(variables, step, read);
    }

    fn reset(&mut self, variables: &V) {
        self.1.reset(variables);
    }

    fn update(&mut self, variables: &V, applied: V::Move<'_>) {
        self.1.update(variables, applied);
    }
}

/// The sum of `weight(group, element)` over the elements.
#[derive(Clone)]
pub struct Linear<F>(F);

impl<F: Fn(usize, usize) -> i64> Linear<F> {
    /// The term in which an element in a group counts `weight(group, element)`.
    pub fn new(weight: F) -> Self {
        Linear(weight)
    }

    #[inline]
    fn sum(&self, group: usize, elements: &[usize]) -> i64 {
        elements.iter().map(|&element| self.0(group, element)).sum()
    }

    #[inline]
    fn change(&self, step: Exchange) -> i64 {
        self.sum(step.group, step.entering) - self.sum(step.group, step.leaving)
    }

    fn sums<const ORDERED: bool>(&self, groups: &Groups<ORDERED>) -> impl Iterator<Item = i64> {
        groups.members().iter().enumerate().map(|(group, members)| self.sum(group, members))
    }
}

impl<const ORDERED: bool, F: Fn(usize, usize) -> i64> Term<Groups<ORDERED>> for Linear<F> {
    fn value(&self, groups: &Groups<ORDERED>) -> i64 {
        self.sums(groups).sum()
    }

    #[inline]
    fn delta(&self, _: &Groups<ORDERED>, step: Exchange) -> i64 {
        self.change(step)
    }
}

/// By how much the groups' weights exceed their capacities, in all.
#[derive(Clone)]
pub struct Capacity<F> {
    weights: Linear<F>,
    /// `capacities[g]` is the capacity of group g.
    capacities: Vec<i64>,
    /// `excesses[g]` is its weight less that capacity, and may be negative.
    excesses: Vec<i64>,
}

impl<F: Fn(usize, usize) -> i64> Capacity<F> {
    /// The constraint with these capacities, where an element weighs `weight(group, element)`.
    pub fn new(capacities: Vec<i64>, weight: F) -> Self {
        Capacity { weights: Linear(weight), capacities, excesses: Vec::new() }
    }

    fn excesses<const ORDERED: bool>(&self, groups: &Groups<ORDERED>) -> impl Iterator<Item = i64> {
        self.weights.sums(groups).enumerate().map(|(group, sum)| sum - self.capacities[group])
    }
}

impl<const ORDERED: bool, F: Fn(usize, usize) -> i64> Term<Groups<ORDERED>> for Capacity<F> {
    fn value(&self, groups: &Groups<ORDERED>) -> i64 {
        self.excesses(groups).map(|excess| excess.max(0)).sum()
    }

    #[inline]
    fn delta(&self, _: &Groups<ORDERED>, step: Exchange) -> i64 {
        let excess = self.excesses[step.group];
        (excess + self.weights.change(step)).max(0) - excess.max(0)
    }

    fn reset(&mut self, groups: &Groups<ORDERED>) {
        self.excesses = self.excesses(groups).collect();
    }

    fn update(&mut self, _: &Groups<ORDERED>, applied: Exchange) {
        self.excesses[applied.group] += self.weights.change(applied);
    }
}

/// The sum over the groups of any function of their members. A delta takes one call of it.
pub struct PerGroup<F> {
    /// This is the function, and room for the members that it is given.
    evaluator: RefCell<(F, Vec<usize>)>,
    /// `values[g]` is the function's value on group g.
    values: Vec<i64>,
}

impl<F: FnMut(&mut [usize]) -> i64> PerGroup<F> {
    /// The function gets a copy of a group's members, which it may reorder.
    pub fn new(function: F) -> Self {
        PerGroup { evaluator: RefCell::new((function, Vec::new())), values: Vec::new() }
    }

    /// The function's value on an edited copy of some members.
    #[inline]
    fn evaluate(&self, members: &[usize], edit: impl FnOnce(&mut Vec<usize>)) -> i64 {
        let (function, copy) = &mut *self.evaluator.borrow_mut();
        members.clone_into(copy);
        edit(copy);
        function(copy)
    }
}

impl<const ORDERED: bool, F: FnMut(&mut [usize]) -> i64> Term<Groups<ORDERED>> for PerGroup<F> {
    fn value(&self, groups: &Groups<ORDERED>) -> i64 {
        groups.members().iter().map(|members| self.evaluate(members, |_| ())).sum()
    }

    #[inline]
    fn delta(&self, groups: &Groups<ORDERED>, step: Exchange) -> i64 {
        let edit = |members: &mut Vec<usize>| Groups::<ORDERED>::rewrite(members, step);
        self.evaluate(&groups.members()[step.group], edit) - self.values[step.group]
    }

    fn reset(&mut self, groups: &Groups<ORDERED>) {
        self.values = groups.members().iter().map(|all| self.evaluate(all, |_| ())).collect();
    }

    fn update(&mut self, groups: &Groups<ORDERED>, applied: Exchange) {
        self.values[applied.group] = self.evaluate(&groups.members()[applied.group], |_| ());
    }
}
