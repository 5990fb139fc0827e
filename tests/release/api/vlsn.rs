//! The module `vlsn`. Its traits are implemented from outside in `searches.rs`.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Neg, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};

use tourbound::vlsn::{
    Capacity, CycleSearch, Exchange, Exchanges, Groups, Linear, Model, MoveGraph, Pairs, Partition,
    PerGroup, Permutation, Reassignments, Routing, Score, Shuffle, Term, Variables, Weighted,
    dynasearch,
};

use super::Plain;

traits!(Score: Plain + Copy + Default + Ord + AddAssign);
traits!(Score: Add<Output = Score> + Sub<Output = Score> + Neg<Output = Score>);
const _: [Score; 2] = [Score::ZERO, Score { violation: 0i64, cost: 0i64 }];

traits!([const ORDERED: bool] Groups<ORDERED>: Plain + Eq);
traits!([const ORDERED: bool] Groups<ORDERED>: for<'a> Variables<Move<'a> = Exchange<'a>>);
const _: fn(Partition, Routing) -> (Groups<false>, Groups<true>) = |sets, routes| (sets, routes);
functions!(impl [const ORDERED: bool] Groups<ORDERED> {
    fn new(elements: usize, members: Vec<Vec<usize>>) -> Groups<ORDERED>;
    fn elements(&self) -> usize;
    fn members(&self) -> &[Vec<usize>];
    fn group_of(&self, element: usize) -> Option<usize>;
});

traits!(['a] Exchange<'a>: Plain + Copy + Eq);

/// Users may write out an exchange, so it can gain no field.
fn exchange<'a>(group: usize, members: &'a [usize], position: usize) -> Exchange<'a> {
    Exchange { group, leaving: members, entering: members, position }
}

traits!(['a, const ORDERED: bool] Exchanges<'a>: MoveGraph<Groups<ORDERED>> + Unpin);
functions!(impl ['a] Exchanges<'a> {
    fn segments(routing: &Routing, longest: usize) -> Exchanges<'a>;
});
functions!(impl ['a, const ORDERED: bool] Exchanges<'a> {
    fn singles(groups: &Groups<ORDERED>) -> Exchanges<'a>;
    fn bundles(
        groups: &Groups<ORDERED>,
        kinds: usize,
        bundler: impl FnMut(&[usize], usize, usize, &mut Vec<usize>) + 'a
    ) -> Exchanges<'a>;
});

traits!(Permutation: Plain + Eq + for<'a> Variables<Move<'a> = Shuffle>);
functions!(impl Permutation {
    fn new(order: Vec<usize>) -> Permutation;
    fn order(&self) -> &[usize];
});

traits!(Shuffle: Plain + Copy + Eq);

/// Users may match on a shuffle without a wildcard, so it can gain no variant and no field.
fn numbers(shuffle: Shuffle) -> Vec<usize> {
    match shuffle {
        Shuffle::Assign { position, element } => vec![position, element],
        Shuffle::Reverse { start, end } => vec![start, end],
        Shuffle::Rotate { start, middle, end } => vec![start, middle, end],
    }
}

traits!(Reassignments: Plain + MoveGraph<Permutation>);
functions!(impl Reassignments {
    fn new(permutation: &Permutation) -> Reassignments;
});

fn search<C: Term<Permutation>, O: Term<Permutation>>(
    model: &mut Model<Permutation, C, O>,
) -> Option<Score> {
    dynasearch::<C, O>(model)
}

traits!([V: Variables] (): Term<V>);
traits!([V: Variables, A: Term<V>, B: Term<V>] (A, B): Term<V>);

inherits!(Weighted<T>: Clone, Debug, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe);

fn weighted<V: Variables, T: Term<V>>(factor: i64, term: T) -> impl Term<V> {
    Weighted(factor, term)
}

inherits!(Linear<F>: Clone, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe);
traits!([F: Fn(usize, usize) -> i64, const ORDERED: bool] Linear<F>: Term<Groups<ORDERED>>);
functions!(impl [F: Fn(usize, usize) -> i64] Linear<F> {
    fn new(weight: F) -> Linear<F>;
});

inherits!(Capacity<F>: Clone, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe);
traits!([F: Fn(usize, usize) -> i64, const ORDERED: bool] Capacity<F>: Term<Groups<ORDERED>>);
functions!(impl [F: Fn(usize, usize) -> i64] Capacity<F> {
    fn new(capacities: Vec<i64>, weight: F) -> Capacity<F>;
});

inherits!(PerGroup<F>: Send, Unpin, UnwindSafe);
traits!([F: FnMut(&mut [usize]) -> i64, const ORDERED: bool] PerGroup<F>: Term<Groups<ORDERED>>);
functions!(impl [F: FnMut(&mut [usize]) -> i64] PerGroup<F> {
    fn new(function: F) -> PerGroup<F>;
});

traits!(Pairs: Plain + Term<Partition>);
functions!(impl Pairs {
    fn new(
        partition: &Partition,
        weights: impl IntoIterator<Item = (usize, usize, i64)>,
        partners: impl IntoIterator<Item = (usize, usize)>
    ) -> Pairs;
});

inherits!(Model<V, C, O>: Debug, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe);
functions!(impl [V: Variables, C: Term<V>, O: Term<V>] Model<V, C, O> {
    fn new(variables: V, constraints: C, objective: O) -> Model<V, C, O>;
    fn variables(&self) -> &V;
    fn score(&self) -> Score;
    fn delta(&self, step: V::Move<'_>) -> Score;
    fn apply(&mut self, step: V::Move<'_>) -> ();
    fn assign(&mut self, variables: V) -> ();
});

inherits!(CycleSearch<V, C, O, G>: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe);
functions!(impl [V: Variables, C: Term<V>, O: Term<V>, G: MoveGraph<V>] CycleSearch<V, C, O, G> {
    fn new(model: Model<V, C, O>, graph: G) -> CycleSearch<V, C, O, G>;
    fn compositional(self, is_compositional: bool) -> CycleSearch<V, C, O, G>;
    fn incremental(self, is_incremental: bool) -> CycleSearch<V, C, O, G>;
    fn model(&self) -> &Model<V, C, O>;
    fn model_mut(&mut self) -> &mut Model<V, C, O>;
    fn improve(&mut self) -> Option<Score>;
    fn descend(&mut self) -> usize;
});
