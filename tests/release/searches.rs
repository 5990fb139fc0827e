//! Searches of the module `vlsn`, with its own parts and with parts that a user wrote.

use std::ops::Range;

use tourbound::vlsn::{
    Capacity, CycleSearch, Exchanges, Linear, Model, MoveGraph, Pairs, Partition, PerGroup,
    Permutation, Reassignments, Routing, Score, Shuffle, Term, Variables, Weighted, dynasearch,
};

/// A user's variables: the person on each seat.
#[derive(Clone)]
struct Seats(Vec<usize>);

/// The move that puts a person, the second number, on a seat, the first.
type Seating = (usize, usize);

impl Variables for Seats {
    type Move<'a> = Seating;

    fn count(&self) -> usize {
        self.0.len()
    }

    fn outputs(&self, (seat, _): Seating) -> Range<usize> {
        seat..seat + 1
    }

    fn apply(&mut self, (seat, person): Seating) {
        self.0[seat] = person;
    }
}

/// A user's move graph over so many seats: along an edge, a person takes another's seat.
struct Handovers(usize);

impl MoveGraph<Seats> for Handovers {
    fn nodes(&self) -> usize {
        self.0
    }

    fn refresh(&mut self, _: &Seats, changed: usize, mut renewed: impl FnMut(usize)) {
        renewed(changed);
    }

    fn variable(&self, _: &Seats, node: usize) -> Option<usize> {
        Some(node)
    }

    fn moves<'a>(
        &'a self,
        seats: &Seats,
        from: usize,
        to: usize,
        mut visit: impl FnMut(<Seats as Variables>::Move<'a>),
    ) {
        visit((to, seats.0[from]));
    }
}

/// A user's term that defines every method: how many are not on the seat with their number.
struct Strays(i64);

impl Term<Seats> for Strays {
    fn value(&self, seats: &Seats) -> i64 {
        seats.0.iter().enumerate().filter(|&(seat, &person)| seat != person).count() as i64
    }

    fn delta(&self, seats: &Seats, (seat, person): Seating) -> i64 {
        i64::from(seat != person) - i64::from(seat != seats.0[seat])
    }

    fn inputs(&self, _: &Seats, (seat, _): Seating, mut read: impl FnMut(Range<usize>)) {
        read(seat..seat + 1);
    }

    fn reset(&mut self, seats: &Seats) {
        self.0 = self.value(seats);
    }

    fn update(&mut self, seats: &Seats, _: Seating) {
        self.reset(seats);
    }
}

/// A user's term that defines only what it must: how far the elements are from their own places.
struct Displacement;

impl Term<Permutation> for Displacement {
    fn value(&self, permutation: &Permutation) -> i64 {
        let places = permutation.order().iter().enumerate();
        places.map(|(position, &element)| position.abs_diff(element) as i64).sum()
    }

    fn delta(&self, permutation: &Permutation, step: Shuffle) -> i64 {
        let mut moved = permutation.clone();
        moved.apply(step);
        self.value(&moved) - self.value(permutation)
    }
}

#[test]
fn a_users_variables_move_graph_and_term_are_searched() {
    let model = Model::new(Seats(vec![1, 2, 0]), (), Strays(0));
    let mut search = CycleSearch::new(model, Handovers(3)).compositional(true).incremental(false);
    assert!(search.descend() > 0);
    assert_eq!(search.model().variables().0, [0, 1, 2]);
    assert_eq!(search.improve(), None);

    search.model_mut().assign(Seats(vec![1, 0, 2]));
    assert_eq!(search.improve(), Some(Score { violation: 0, cost: -2 }));
}

#[test]
fn permutations_are_sorted_by_both_searches() {
    let start = Permutation::new(vec![0, 3, 2, 1]);
    let mut model = Model::new(start.clone(), (), Displacement);
    assert_eq!(model.delta(Shuffle::Reverse { start: 1, end: 4 }).cost, -4);
    assert_eq!(dynasearch(&mut model), Some(Score { violation: 0, cost: -4 }));
    model.apply(Shuffle::Rotate { start: 1, middle: 2, end: 4 });
    assert_eq!(model.variables().order(), [0, 2, 3, 1]);

    let mut search = CycleSearch::new(model, Reassignments::new(&start));
    search.descend();
    assert_eq!(search.model().score(), Score::ZERO);
}

#[test]
fn the_terms_have_their_values() {
    let groups = Partition::new(4, vec![vec![0, 1], vec![2]]);
    assert_eq!((groups.elements(), groups.group_of(2), groups.group_of(3)), (4, Some(1), None));
    let linear = Linear::new(|group, element| (10 * group + element) as i64);
    let capacity = Capacity::new(vec![3, 3], |_, _| 2);
    assert_eq!([linear.value(&groups), capacity.value(&groups)], [13, 1]);
    assert_eq!((Weighted(2, linear), capacity).value(&groups), 27);
    assert_eq!(PerGroup::new(|members| members.len().pow(2) as i64).value(&groups), 5);
    assert_eq!(Pairs::new(&groups, [(0, 1, 5), (1, 2, 7)], [(0, 1)]).value(&groups), 7);
    assert!(Score { violation: 0, cost: 9 } < Score { violation: 1, cost: 0 });
}

#[test]
fn each_graph_of_exchanges_swaps_two_misplaced_elements() {
    let routes = Routing::new(2, vec![vec![1], vec![0]]);
    let alone = |members: &[usize], index: usize, _, bundle: &mut Vec<usize>| {
        bundle.push(members[index]);
    };
    for graph in [
        Exchanges::singles(&routes),
        Exchanges::segments(&routes, 2),
        Exchanges::bundles(&routes, 1, alone),
    ] {
        let misplaced = Linear::new(|route, element| i64::from(route != element));
        let mut search = CycleSearch::new(Model::new(routes.clone(), (), misplaced), graph);
        search.descend();
        assert_eq!(search.model().variables().members(), [[0], [1]]);
    }
}
