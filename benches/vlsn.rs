//! What the generic neighbourhood search costs, and what its parts gain: `cargo bench`.

use std::collections::{BTreeMap, VecDeque};
use std::time::Instant;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tourbound::vlsn::{Capacity, CycleSearch, Exchanges, Model, Pairs, Partition, PerGroup};

const VERTICES: usize = 80;
const DESCENTS: u64 = 100;

/// Unit demands on random points, with the root last.
struct Cmst {
    costs: Vec<Vec<i64>>,
    capacity: usize,
    start: Vec<Vec<usize>>,
}

impl Cmst {
    fn random(capacity: usize, seed: u64) -> Cmst {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let points: Vec<[f64; 2]> = (0..=VERTICES).map(|_| random.random()).collect();
        let cost = |a: &[f64; 2], b: &[f64; 2]| (1e3 * (a[0] - b[0]).hypot(a[1] - b[1])) as i64;
        let costs = points.iter().map(|a| points.iter().map(|b| cost(a, b)).collect()).collect();
        let groups = VERTICES / capacity + 2;
        let start = (0..groups).map(|group| (group..VERTICES).step_by(groups).collect()).collect();
        Cmst { costs, capacity, start }
    }

    /// The cost of a spanning tree on the members and the root. Both searches call this.
    fn span(&self, members: &mut [usize]) -> i64 {
        let (mut nearest, mut last, mut total) = ([i64::MAX; VERTICES], VERTICES, 0);
        for left in (1..=members.len()).rev() {
            let mut best = (i64::MAX, 0);
            for (index, &vertex) in members[..left].iter().enumerate() {
                nearest[vertex] = nearest[vertex].min(self.costs[last][vertex]);
                best = best.min((nearest[vertex], index));
            }
            (last, total) = (members[best.1], total + best.0);
            members.swap(best.1, left - 1);
        }
        total
    }

    /// The cycles of a descent, and its final cost.
    fn generic(&self, is_incremental: bool) -> (usize, i64) {
        let partition = Partition::new(VERTICES, self.start.clone());
        let graph = Exchanges::singles(&partition);
        let room = Capacity::new(vec![self.capacity as i64; self.start.len()], |_, _| 1);
        let model =
            Model::new(partition, room, PerGroup::new(|group: &mut [usize]| self.span(group)));
        let mut search = CycleSearch::new(model, graph).incremental(is_incremental);
        (search.descend(), search.model().score().cost)
    }

    /// The same descent, written for this problem alone. Nodes past the vertices are the groups.
    fn dedicated(&self) -> (usize, i64) {
        let (mut groups, nodes) = (self.start.clone(), VERTICES + self.start.len());
        let mut group_of: Vec<usize> =
            (0..nodes).map(|node| node.saturating_sub(VERTICES)).collect();
        let (mut weights, mut values) = (vec![0; nodes * nodes], vec![0; groups.len()]);
        let (mut changed, mut members, mut start) =
            (Vec::from_iter(0..groups.len()), Vec::new(), 0);
        for cycles in 0.. {
            for &group in &changed {
                groups[group].iter().for_each(|&vertex| group_of[vertex] = group);
                values[group] = self.span(&mut groups[group].clone());
            }
            for &group in &changed {
                for to in groups[group].iter().copied().chain([VERTICES + group]) {
                    let is_shut = to >= VERTICES && groups[group].len() == self.capacity;
                    for from in 0..nodes {
                        let is_idle = from >= VERTICES && to >= VERTICES;
                        weights[from * nodes + to] =
                            if is_shut || is_idle || group_of[from] == group {
                                i64::MAX / 2
                            } else {
                                members.clear();
                                members
                                    .extend(groups[group].iter().filter(|&&vertex| vertex != to));
                                members.extend((from < VERTICES).then_some(from));
                                self.span(&mut members) - values[group]
                            };
                    }
                }
            }
            let Some(cycle) = (0..nodes).find_map(|_| {
                start = (start + 1) % nodes;
                negative_cycle(&weights, &group_of, start)
            }) else {
                return (cycles, values.iter().sum());
            };
            changed = cycle.iter().map(|&node| group_of[node]).collect();
            for (&to, &from) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                groups[group_of[to]].retain(|&vertex| vertex != to);
                groups[group_of[to]].extend((from < VERTICES).then_some(from));
            }
        }
        unreachable!()
    }
}

/// Backwards, from its last node to `start`.
fn negative_cycle(weights: &[i64], group_of: &[usize], start: usize) -> Option<Vec<usize>> {
    let nodes = group_of.len();
    // A label has a node, a parent, a weight and a mask of groups.
    let mut labels = vec![(start, None, 0, 1u64 << group_of[start])];
    let (mut best, mut queue, mut closing) = (vec![0; nodes], VecDeque::from([0]), (0, None));
    while let Some(index) = queue.pop_front() {
        let (node, _, weight, mask) = labels[index];
        if weight != best[node] {
            continue;
        }
        closing = closing.min((weight + weights[node * nodes + start], Some(index)));
        for (to, edge) in weights[node * nodes..][..nodes].iter().enumerate() {
            if weight + edge < best[to] && mask >> group_of[to] & 1 == 0 {
                best[to] = weight + edge;
                queue.push_back(labels.len());
                labels.push((to, Some(index), weight + edge, mask | 1 << group_of[to]));
            }
        }
    }
    let path = std::iter::successors(Some(closing.1?), |&index| labels[index].1);
    Some(path.map(|index| labels[index].0).collect())
}

/// A descent on 200 exams of 1,500 students in 12 periods, three to a day.
fn timetable(seed: u64, is_compositional: bool) -> (usize, i64) {
    let (mut random, mut shared) = (Pcg64Mcg::seed_from_u64(seed), BTreeMap::new());
    for _ in 0..1500 {
        let faculty = random.random_range(0..170);
        let exams = [(); 3].map(|()| faculty + random.random_range(0..30));
        for (one, other) in exams.iter().flat_map(|&u| exams.map(|v| (u, v))).filter(|(u, v)| u < v)
        {
            *shared.entry((one, other)).or_insert(0) += 1;
        }
    }
    let periods =
        Partition::new(200, (0..12).map(|period| (period..200).step_by(12).collect()).collect());
    let weights = shared.iter().map(|(&(one, other), &students)| (one, other, students));
    let clashes = Pairs::new(&periods, weights.clone(), (0..12).map(|period| (period, period)));
    let in_a_row = Pairs::new(&periods, weights, (0..12).filter(|p| p % 3 > 0).map(|p| (p - 1, p)));
    let graph = Exchanges::singles(&periods);
    let search = CycleSearch::new(Model::new(periods, clashes, in_a_row), graph);
    let mut search = search.compositional(is_compositional);
    let (cycles, score) = (search.descend(), search.model().score());
    (cycles, score.cost + 1000 * score.violation)
}

/// Prints a row of means, and gives the total cost.
fn measure(name: &str, descend: impl Fn(u64) -> (usize, i64)) -> i64 {
    let started = Instant::now();
    let (cycles, costs): (Vec<usize>, Vec<i64>) = (0..DESCENTS).map(descend).unzip();
    let (cycles, cost) = (cycles.iter().sum::<usize>(), costs.iter().sum::<i64>());
    let means = [1e3 * started.elapsed().as_secs_f64(), cycles as f64, cost as f64]
        .map(|sum| sum / DESCENTS as f64);
    println!("| {name} | {:.2} | {:.1} | {:.1} |", means[0], means[1], means[2]);
    cost
}

fn main() {
    println!("| descent | ms | cycles | cost |\n|---|---:|---:|---:|");
    for capacity in [5, 10, 20] {
        let all: Vec<Cmst> = (0..DESCENTS).map(|seed| Cmst::random(capacity, seed)).collect();
        let name = |variant: &str| format!("cmst, Q = {capacity}, {variant}");
        let costs = [
            measure(&name("hand-written"), |seed| all[seed as usize].dedicated()),
            measure(&name("generic"), |seed| all[seed as usize].generic(true)),
            measure(&name("graph rebuilt"), |seed| all[seed as usize].generic(false)),
        ];
        assert_eq!(costs, [costs[0]; 3], "the three should take the same cycles");
    }
    // Here a clash counts 1,000.
    measure("exams, compositional", |seed| timetable(seed, true));
    measure("exams, independent only", |seed| timetable(seed, false));
}
