//! Tours of three or more vertices. The column `[u, v]` with u < v is the edge x_uv, and `[v, v]`
//! is y_v, which says whether v is visited.

use fixedbitset::FixedBitSet;
use serde_json::Value;

use super::program::{Column, Program, Range, Row, no_such_row};
use super::{Checked, Subject, Verification, index, lower_bound, members, require};
use crate::cost::Cost;
use crate::format::solution::tour_from_json;
use crate::graph::{Vertex, VertexSet, take, vertex_set};
use crate::problem::Check;
use crate::problem::tour::{Instance, Role};

impl Subject for Instance {
    const FAMILY: i128 = 1;

    fn features(&self) -> impl Iterator<Item = i64> {
        let of = |v: Vertex| {
            [self.distances.between(v / 2, v).0, self.role(v) as i64, self.covers(v / 2, v).into()]
        };
        self.vertices().flat_map(of).chain(self.radius().map(|radius| self.unit.floor(radius).0))
    }

    fn program(&self, reductions: &[Vec<i128>]) -> Checked<impl Program> {
        let [targets, removed] = reductions else { return Err("it needs two lists".to_owned()) };
        Tours::new(self, targets, removed)
    }

    fn conclude(&self, bound: Cost) -> Verification {
        lower_bound(self.unit.express(bound))
    }

    fn check_json(&self, solution: &Value) -> crate::Result<Check> {
        Ok(self.check(&tour_from_json(solution)?))
    }
}

/// The program of a tour, after the certificate's reductions. `formulations/covering-tour.md` says
/// why its rows hold.
struct Tours<'a> {
    instance: &'a Instance,
    /// These vertices can be visited, and have not been removed.
    visitable: VertexSet,
    /// Every tour visits these.
    forced: VertexSet,
    /// `sets[k]` has the vertices that cover the k-th listed target.
    sets: Vec<VertexSet>,
}

/// The left side of a row, which is the sum of three parts.
#[derive(Default)]
struct Terms {
    /// Each shore S adds x(δ(S)). Its flag says whether that is written as 2 y(S) − 2 x(E(S)),
    /// which the degree rows make equal.
    shores: Vec<(Vec<u32>, bool)>,
    /// This vertex v adds x(δ(v)).
    star: Option<Vertex>,
    /// Each of these columns is added with its coefficient, which is negative for an edge.
    singles: Vec<(Column, i64)>,
}

/// The column of an edge or, with the same vertex twice, of a visit.
fn edge(u: Vertex, v: Vertex) -> Column {
    [u.min(v) as u32, u.max(v) as u32]
}

impl<'a> Tours<'a> {
    /// Keeps the cover sets of the `targets`, and takes out the `removed` vertices in turn.
    fn new(instance: &'a Instance, targets: &[i128], removed: &[i128]) -> Checked<Self> {
        let order = instance.ids().len();
        let having = |test: &dyn Fn(Vertex) -> bool| {
            vertex_set(order, instance.vertices().filter(|&v| test(v)))
        };
        let visitable = having(&|v| instance.role(v) != Role::Cover);
        let coverers = |target| having(&|v| visitable[v] && instance.covers(v, target));
        let all: Vec<_> =
            instance.vertices().map(|v| instance.needs_cover(v).then(|| coverers(v))).collect();
        let mut forced = having(&|v| instance.role(v) == Role::Visit);
        for set in all.iter().flatten() {
            if set.count_ones(..) == 1 {
                forced.union_with(set);
            }
        }
        require(targets.len() <= order, "it lists too many targets")?;
        let set = |&target: &i128| {
            Ok(all[index(target, order)?].clone().ok_or("it lists a vertex that needs no cover")?)
        };
        let sets: Vec<VertexSet> = targets.iter().map(set).collect::<Checked<_>>()?;
        let is_implied = |set: &VertexSet| {
            !set.is_disjoint(&forced) || sets.iter().any(|listed| listed.is_subset(set))
        };
        require(
            removed.is_empty() || all.iter().flatten().all(is_implied),
            "a tour can miss a target that it drops",
        )?;
        let mut tours = Tours { instance, visitable, forced, sets };
        for &vertex in removed {
            tours.remove(index(vertex, order)?)?;
        }
        Ok(tours)
    }

    /// A tour stays feasible without the vertex if it is not forced and in no cover set. It gets no
    /// longer if the vertex is no shortcut between two that are left.
    fn remove(&mut self, vertex: Vertex) -> Checked<()> {
        let is_needed = self.forced[vertex] || self.sets.iter().any(|set| set[vertex]);
        require(!is_needed, "it removes a vertex that a tour may need")?;
        let was_visitable = take(&mut self.visitable, vertex);
        let distances = &self.instance.distances;
        if !was_visitable || distances.is_surely_metric() {
            return Ok(());
        }
        let legs: Vec<_> =
            self.visitable.ones().map(|v| (v, distances.between(vertex, v))).collect();
        for (at, &(u, to_u)) in legs.iter().enumerate() {
            let is_shortcut =
                legs[..at].iter().any(|&(v, to_v)| to_u + to_v < distances.between(u, v));
            require(!is_shortcut, "it removes a vertex that is a shortcut")?;
        }
        Ok(())
    }

    /// Adds −2 w for evidence that the tour visits the vertices that `holds` accepts: y_v for one of
    /// them, or 1 for a cover set among them, which moves to the right-hand side.
    fn presence(
        &self,
        row: &mut Row<Terms>,
        number: i128,
        holds: impl Fn(Vertex) -> bool,
    ) -> Checked<()> {
        let is_there = if number >= 0 {
            let vertex = index(number, self.forced.len())?;
            row.terms.singles.push((edge(vertex, vertex), -2));
            holds(vertex)
        } else {
            row.side += 2;
            self.sets[index(!number, self.sets.len())?].ones().all(holds)
        };
        require(is_there, "its evidence lies on the wrong side")
    }

    /// Adds x(δ(S)).
    fn shore(&self, row: &mut Row<Terms>, list: &[i128], form: i128) -> Checked<VertexSet> {
        let shore = vertex_set(self.forced.len(), members(list, self.forced.len())?);
        row.terms.shores.push((shore.ones().map(|vertex| vertex as u32).collect(), form != 0));
        Ok(shore)
    }

    /// Completes x(δ(H)) − 2 x(F) ≥ 1 − |F|. A tour leaves the handle H an even number of times, so
    /// it cannot do so by exactly the edges F, if those leave H, differ, and are an odd number.
    fn blossom(
        &self,
        row: &mut Row<Terms>,
        handle: &VertexSet,
        inner: &[i128],
        outer: &[i128],
    ) -> Checked<()> {
        require(inner.len() == outer.len(), "a tooth lacks an end")?;
        require(inner.len() % 2 == 1, "its teeth are an even number")?;
        require(inner.iter().zip(outer).is_sorted_by(|a, b| a < b), "its teeth do not rise")?;
        for (&u, &v) in inner.iter().zip(outer) {
            let u = index(u, handle.len())?;
            let v = index(v, handle.len())?;
            require(handle[u] && !handle[v], "a tooth does not leave the handle")?;
            row.terms.singles.push((edge(u, v), -2));
        }
        row.side = 1 - inner.len() as i128;
        Ok(())
    }

    /// Completes x(δ(H)) + Σ (x(δ(T)) − 2 w − 2 w′) ≥ 1 − k, from two lists for each of k teeth T.
    ///
    /// A tooth that is entered once and visited on both sides of H has an edge of δ(H), and disjoint
    /// teeth have different ones. An odd k forces one more. With k = 1 the tour could stay in T.
    fn comb(&self, row: &mut Row<Terms>, handle: &VertexSet, lists: &[Vec<i128>]) -> Checked<()> {
        let mut taken = VertexSet::with_capacity(handle.len());
        for pair in lists.chunks(2) {
            let [head, tooth] = pair else { return no_such_row() };
            let &[form, inside, outside] = &head[..] else { return no_such_row() };
            let tooth = self.shore(row, tooth, form)?;
            require(tooth.ones().all(|v| !taken.put(v)), "its teeth overlap")?;
            self.presence(row, inside, |v| tooth[v] && handle[v])?;
            self.presence(row, outside, |v| tooth[v] && !handle[v])?;
        }
        let teeth = lists.len() / 2;
        require(teeth % 2 == 1, "its teeth are an even number")?;
        require(teeth >= 3, "it has fewer than three teeth")?;
        row.side += 1 - teeth as i128;
        Ok(())
    }
}

impl Program for Tours<'_> {
    type Terms = Terms;

    fn columns(&self) -> impl Iterator<Item = Column> {
        self.visitable.ones().flat_map(|v| {
            self.visitable.ones().take_while(move |&u| u <= v).map(move |u| edge(u, v))
        })
    }

    fn range(&self, [u, v]: Column) -> Range {
        let exists =
            u <= v && self.visitable.contains(u as Vertex) && self.visitable.contains(v as Vertex);
        [i64::from(exists && u == v && self.forced[u as Vertex]), exists.into()]
    }

    fn cost(&self, [u, v]: Column) -> i64 {
        self.instance.distances.between(u as Vertex, v as Vertex).0
    }

    /// The cheapest tour of one or two vertices. One of them is in the smallest set.
    fn outside(&self) -> Option<i128> {
        if self.forced.count_ones(..) > 2 {
            return None;
        }
        let alone = self.forced.ones().map(|vertex| vertex_set(self.forced.len(), [vertex]));
        let needs: Vec<VertexSet> = alone.chain(self.sets.iter().cloned()).collect();
        let Some(smallest) = needs.iter().min_by_key(|set| set.count_ones(..)) else {
            return Some(0);
        };
        let there_and_back = |first: Vertex| {
            let mut partners = self.visitable.clone();
            for set in needs.iter().filter(|set| !set[first]) {
                partners.intersect_with(set);
            }
            partners.ones().map(|second| 2 * i128::from(self.cost(edge(first, second)))).min()
        };
        smallest.ones().filter_map(there_and_back).min()
    }

    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Terms>> {
        let vertex = |number| index(number, self.forced.len());
        let mut row =
            Row { terms: Terms::default(), side: 0, is_equation: false, largest: 0, words: 0 };
        let Some((head, rest)) = witness.split_first() else { return no_such_row() };
        match (&head[..], rest) {
            (&[0, v], []) => {
                let v = vertex(v)?;
                row.terms.star = Some(v);
                row.terms.singles.push((edge(v, v), -2));
                row.is_equation = true;
            }
            (&[1, set], []) => {
                let set = &self.sets[index(set, self.sets.len())?];
                row.terms.singles.extend(set.ones().map(|v| (edge(v, v), 1)));
                row.side = 1;
            }
            (&[2, v, u], []) if u != v => {
                let [v, u] = [vertex(v)?, vertex(u)?];
                row.terms.singles = vec![(edge(v, v), 1), (edge(u, v), -1)];
            }
            (&[3, form, inside, outside], [shore]) => {
                let shore = self.shore(&mut row, shore, form)?;
                self.presence(&mut row, inside, |v| shore[v])?;
                self.presence(&mut row, outside, |v| !shore[v])?;
                row.side -= 2;
            }
            (&[4, form], [handle, inner, outer]) => {
                let handle = self.shore(&mut row, handle, form)?;
                self.blossom(&mut row, &handle, inner, outer)?;
            }
            (&[5, form], [handle, teeth @ ..]) => {
                let handle = self.shore(&mut row, handle, form)?;
                self.comb(&mut row, &handle, teeth)?;
            }
            _ => return no_such_row(),
        }
        let Terms { shores, singles, .. } = &row.terms;
        let mut words = 2 * singles.len();
        for (shore, _) in shores {
            words += 4 + shore.len() / 2 + self.forced.len() / 64;
        }
        Ok(Row { largest: 4 * (1 + shores.len() + singles.len()) as i128, words, ..row })
    }

    /// x(δ(S)) is the sum of its vertices' stars, less twice the edges inside. What is taken off
    /// is never negative, so the stars alone give too much, and that is enough for most edges.
    fn credits<'a>(&'a self, rows: Vec<(&'a Terms, i128)>) -> impl Fn(Column, i128) -> i128 {
        let order = self.forced.len();
        // By vertex: the credit of each of its edges, that of its visit, those of single edges to
        // higher vertices, and the shores that hold it.
        let mut stars = vec![0; order];
        let mut visits = vec![0; order];
        let mut edges = vec![Vec::new(); order];
        let mut shores_of = vec![FixedBitSet::new(); order];
        // By shore: what an edge inside it loses.
        let mut weights = Vec::new();
        for &(terms, multiplier) in &rows {
            if let Some(vertex) = terms.star {
                stars[vertex] += multiplier;
            }
            for &([u, v], factor) in &terms.singles {
                if u == v {
                    visits[u as Vertex] += multiplier * i128::from(factor);
                } else {
                    edges[u as Vertex].push((v, multiplier * i128::from(factor)));
                }
            }
            for (shore, is_inside) in &terms.shores {
                let (sums, share) = if *is_inside {
                    (&mut visits, 2 * multiplier)
                } else {
                    (&mut stars, multiplier)
                };
                for &vertex in shore {
                    sums[vertex as Vertex] += share;
                    shores_of[vertex as Vertex].grow_and_insert(weights.len());
                }
                weights.push(2 * multiplier);
            }
        }
        move |[u, other], bar| {
            let [u, v] = [u as Vertex, other as Vertex];
            if u == v {
                return visits[u];
            }
            let most = stars[u] + stars[v];
            if most < bar {
                return most;
            }
            let own: i128 = edges[u].iter().filter(|term| term.0 == other).map(|term| term.1).sum();
            let inside: i128 =
                shores_of[u].intersection(&shores_of[v]).map(|shore| weights[shore]).sum();
            most + own - inside
        }
    }
}
