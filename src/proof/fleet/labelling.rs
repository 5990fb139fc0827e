//! Finds a fleet's cheapest route under duals, by labelling that is plain rather than fast.
//!
//! Labels spread from both ends of a route up to half of one resource, and are then joined.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::model::{Fleet, Move};
use super::routes::{Account, RouteDuals};
use crate::cost::Cost;
use crate::graph::{Dijkstra, Graph};
use crate::problem::fleet::Instance;
use crate::proof::{Checked, require};

// A step beyond these limits is refused. `docs/certificates.md` states them.
const MAX_STATES: usize = 6002;
const MAX_MODES: usize = 3000;
const MAX_LABELS: usize = 3_000_000;
/// No label's price is larger, with either sign.
const MAX_SUM: i64 = 1 << 60;

/// What a route takes of its two resources. The first rises with each service, so that no label goes round
/// for ever.
type Amounts = [i64; 2];

/// A task in one mode.
struct Service {
    task: usize,
    mode: Move,
    /// This is the price of what the mode costs beyond the task's cheapest.
    premium: i64,
    amounts: Amounts,
    /// If it is set, the vehicle is empty before, and the second resource is its load.
    starts_trip: bool,
}

/// The price and the cost of a path.
type Path = Option<(i64, i64)>;

/// The beginning of a route up to the end of a service, or its ending from the start of one.
#[derive(Clone, Copy, Default)]
struct Label {
    account: Account,
    used: Amounts,
}

impl RouteDuals {
    /// No route within the limits pays less.
    pub fn cheapest_route(&self, instance: &Instance, fleet: &Fleet) -> Checked<i64> {
        Labelling::new(self, instance, fleet)?.cheapest_route()
    }
}

/// The graph in which labels spread. Its places are the services, and then the terminals.
struct Labelling<'a> {
    duals: &'a RouteDuals,
    fleet: &'a Fleet,
    services: Vec<Service>,
    /// `paths[rows[p]][q]` is the path from place p to place q.
    paths: Vec<Vec<Path>>,
    rows: Vec<usize>,
    capacities: Amounts,
    /// Deadheading takes this much for each unit of its cost.
    per_cost: Amounts,
}

impl<'a> Labelling<'a> {
    /// The resources are the load and the length. With unloading sites they are the length, or failing a
    /// limit the number of services, and then the load.
    pub fn new(duals: &'a RouteDuals, instance: &Instance, fleet: &'a Fleet) -> Checked<Self> {
        let longest = instance.longest().map(|longest| longest.0);
        let (has_sites, counts_length) = (fleet.empty > 0, i64::from(longest.is_some()));
        let in_order = |load, length| if has_sites { [length, load] } else { [load, length] };
        let mut services = Vec::new();
        for (task, duty) in instance.operation.duties(&instance.streets).enumerate() {
            let demand = instance.demand(duty).0;
            let stays = if demand == 0 { fleet.empty } else { 0 };
            let fresh = fleet.modes[task].iter().filter(|_| has_sites).map(|mode| Move {
                from: fleet.empty + mode.from,
                to: stays + mode.to,
                ..*mode
            });
            services.extend(fleet.modes[task].iter().copied().chain(fresh).map(|mode| Service {
                task,
                mode,
                premium: duals.premium(mode.cost - fleet.cost(task)),
                amounts: in_order(
                    demand,
                    if longest.is_some() { mode.cost } else { has_sites.into() },
                ),
                starts_trip: has_sites && mode.from >= fleet.empty,
            }));
        }
        require(
            fleet.order <= MAX_STATES && services.len() <= MAX_MODES,
            "the network is too large to price",
        )?;
        let tasks = fleet.modes.len() as i64;
        let mut capacities = in_order(instance.demands.capacity.0, longest.unwrap_or(tasks));
        let mut per_cost = in_order(0, counts_length);
        // The first amounts become positive, and the same routes stay feasible.
        let mut zeros =
            Vec::from_iter(services.iter().filter(|own| own.amounts[0] == 0).map(|own| own.task));
        zeros.dedup();
        let scale = zeros.len() as i64 + 1;
        for service in &mut services {
            service.amounts[0] = service.amounts[0].saturating_mul(scale).max(1);
        }
        capacities[0] = capacities[0] * scale + scale - 1;
        per_cost[0] *= scale;
        let mut labelling = Labelling {
            duals,
            fleet,
            services,
            paths: Vec::new(),
            rows: Vec::new(),
            capacities,
            per_cost,
        };
        labelling.find_paths()?;
        Ok(labelling)
    }

    /// Some optimum takes any one chosen shortest path between two states, so we choose the dearest of
    /// those with the fewest transitions.
    fn find_paths(&mut self) -> Checked<()> {
        let Labelling { duals, fleet, .. } = *self;
        let order = fleet.order as i64;
        let total: i128 = fleet.transitions.iter().map(|own| i128::from(own.cost) + 1).sum();
        require(total * i128::from(order) < 1 << 62, "the network is too large to price")?;
        let forwards = fleet.digraph(|cost| cost * order + 1);
        let backwards = forwards.reversed();
        let price = |own: &Move| {
            own.edges.iter().flatten().map(|&edge| duals.edges[edge]).sum::<i64>()
                + duals.premium(fleet.premium(own))
        };
        let prices = Vec::from_iter(fleet.transitions.iter().map(price));
        let of_services = self.services.iter().map(|service| [service.mode.to, service.mode.from]);
        let places = Vec::from_iter(of_services.chain(fleet.terminals.iter().copied()));
        let mut search = Dijkstra::new(&forwards);
        let mut row_of = FxHashMap::default();
        for &[source, _] in &places {
            let row = *row_of.entry(source).or_insert_with(|| {
                let mut reached: Vec<Option<(Cost, i64)>> = vec![None; fleet.order];
                for (state, length) in search.start([source]) {
                    let offers = backwards.exits(state).filter_map(|(transition, tail, own)| {
                        let (before, price) = reached[tail]?;
                        (before + own == length).then_some(price + prices[transition])
                    });
                    reached[state] = Some((length, offers.max().unwrap_or(0)));
                }
                let path = |&[_, target]: &[usize; 2]| {
                    reached[target].map(|(length, price)| (price, length.0 / order))
                };
                self.paths.push(places.iter().map(path).collect());
                self.paths.len() - 1
            });
            self.rows.push(row);
        }
        Ok(())
    }

    pub fn cheapest_route(&self) -> Checked<i64> {
        let mut least = MAX_SUM;
        for terminal in self.services.len()..self.rows.len() {
            let firsts = self.labels(terminal, false)?;
            let mut seconds = if self.fleet.is_directed {
                self.labels(terminal, true)?
            } else {
                self.mirrored(&firsts)
            };
            seconds.iter_mut().for_each(|labels| labels.retain(|label| self.is_light(label)));
            least = self.cheapest_pair(&firsts, &seconds, least);
        }
        Ok(least)
    }

    /// Only such a label is extended.
    fn is_light(&self, label: &Label) -> bool {
        2 * label.used[0] <= self.capacities[0]
    }

    /// What is used after deadheading at this cost and taking `more`, if there is so much.
    fn add(&self, used: Amounts, cost: i64, more: Amounts) -> Option<Amounts> {
        let sum = |own: usize| {
            let sum = self.per_cost[own]
                .saturating_mul(cost)
                .saturating_add(used[own])
                .saturating_add(more[own]);
            (sum <= self.capacities[own]).then_some(sum)
        };
        Some([sum(0)?, sum(1)?])
    }

    /// For each place, the undominated labels from a terminal that end there, cheapest first.
    fn labels(&self, terminal: usize, is_backward: bool) -> Checked<Vec<Vec<Label>>> {
        let mut kept: Vec<Vec<Label>> = vec![Vec::new(); self.rows.len()];
        let mut made = vec![Label::default()];
        let mut queue = BinaryHeap::from([Reverse((0, 0, terminal, 0))]);
        while let Some(Reverse((_, _, at, number))) = queue.pop() {
            let label = made[number];
            if self.is_dominated(&label, &kept[at]) {
                continue;
            }
            let rank = kept[at].partition_point(|rival| rival.account.price <= label.account.price);
            kept[at].insert(rank, label);
            for next in (0..self.services.len()).take_while(|_| self.is_light(&label)) {
                let path = if is_backward {
                    self.paths[self.rows[next]][at]
                } else {
                    self.paths[self.rows[at]][next]
                };
                if let Some(new) = self.extend(&label, path, &self.services[next], is_backward)
                    && !self.is_dominated(&new, &kept[next])
                {
                    let is_within_limits =
                        made.len() < MAX_LABELS && new.account.price.abs() < MAX_SUM;
                    require(is_within_limits, "it has too many routes to price")?;
                    queue.push(Reverse((new.used[0], new.account.price, next, made.len())));
                    made.push(new);
                }
            }
        }
        Ok(kept)
    }

    /// Extends a label along a path and over a service. The load starts anew with each trip.
    fn extend(
        &self,
        label: &Label,
        path: Path,
        service: &Service,
        is_backward: bool,
    ) -> Option<Label> {
        let (price, cost) = path?;
        let emptied = |[first, load]: Amounts, is_now: bool| {
            [first, if service.starts_trip && is_now { 0 } else { load }]
        };
        let used = self.add(emptied(label.used, !is_backward), cost, service.amounts)?;
        let account = self.duals.serve(&label.account, service.task, price + service.premium)?;
        Some(Label { account, used: emptied(used, is_backward) })
    }

    /// Without directions, an ending is a beginning that serves each task the other way.
    fn mirrored(&self, labels: &[Vec<Label>]) -> Vec<Vec<Label>> {
        let mut mirrored = labels.to_vec();
        let mut first = 0;
        for modes in &self.fleet.modes {
            mirrored[first..first + modes.len()].reverse();
            first += modes.len();
        }
        mirrored
    }

    /// A route is a beginning that only just passes the half, if it does, and then an ending that does not.
    /// Gives the least price of one, or `least` if that is less.
    fn cheapest_pair(&self, firsts: &[Vec<Label>], seconds: &[Vec<Label>], mut least: i64) -> i64 {
        for (firsts, &row) in firsts[..self.services.len()].iter().zip(&self.rows) {
            for (seconds, path) in seconds.iter().zip(&self.paths[row]) {
                let Some((price, cost)) = *path else { continue };
                for first in firsts {
                    for second in seconds {
                        if first.account.price + price + second.account.price >= least {
                            break;
                        } else if self.add(first.used, cost, second.used).is_some()
                            && let Some(paid) = self.duals.join(&first.account, &second.account)
                        {
                            least = least.min(paid + price);
                        }
                    }
                }
            }
        }
        least
    }

    /// Whether every way to go on from `label` is as good from one of the `rivals`, which come cheapest first.
    fn is_dominated(&self, label: &Label, rivals: &[Label]) -> bool {
        rivals.iter().take_while(|rival| rival.account.price <= label.account.price).any(|rival| {
            rival.used[0] <= label.used[0]
                && rival.used[1] <= label.used[1]
                && self.duals.dominates(&rival.account, &label.account)
        })
    }
}
