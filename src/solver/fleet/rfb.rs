//! RFB(k), our reconstruction of Arakaki's relaxed flow-based model. See `formulations/fleet-rfb.md`.
//!
//! The load is a flow. From a task it goes home, or straight on to a task at one of the k nearest
//! sites, or into the network, where the loads of different vehicles may mix.

use good_lp::{Expression, Variable, VariableDefinition, constraint, variable};

use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::mip::{CompactModel, Knapsack, Limits};
use crate::problem::numbering::Numbering;
use crate::routing::cuts::CutSetRow;
use crate::routing::distances::{DEPOT, DistanceMatrix, Distances, Site};
use crate::routing::packing::PositiveSizes;
use crate::routing::{RoutingData, ServedArcs, Service, split};
use crate::run::{Scoreboard, Stopped};

/// HiGHS needs gigabytes beyond this many direct links.
const MAX_LINKS: usize = 500_000;

/// With `k` at least this, no load goes through the network, and the model is exact.
fn exact_k(matrix: &DistanceMatrix) -> usize {
    matrix.states.len()
}

pub(super) fn check_size(matrix: &DistanceMatrix, k: usize) -> Result<()> {
    let services = 2 * matrix.tasks.len();
    match services * services / exact_k(matrix) * k.min(exact_k(matrix)) {
        ..=MAX_LINKS => Ok(()),
        links => Err(Error::usage(
            format!("the flow model would have about {links} links, and the limit is {MAX_LINKS}"),
            "solve it with --method auto, or with a small --k",
        )),
    }
}

/// The exact model, for export. Its names number edges as `numbering` does.
pub(super) fn exact_model(matrix: &DistanceMatrix, numbering: &Numbering) -> Result<CompactModel> {
    check_size(matrix, exact_k(matrix))?;
    Ok(Rfb::new(matrix, knapsack(matrix.data), exact_k(matrix), &[], numbering).model)
}

/// The capacity constraint of one route, with an item for each task.
fn knapsack(data: &RoutingData) -> Knapsack {
    let weights = data.demands.iter().map(|demand| demand.0).collect();
    Knapsack { weights, capacity: data.capacity.0 }
}

/// Solves RFB(k) for k = 0, 1, 2, 4, … until the model is exact or too large.
pub(super) fn solve_growing(
    matrix: &DistanceMatrix,
    cuts: &[CutSetRow],
    board: &Scoreboard<ServedArcs>,
) -> std::result::Result<(), Stopped> {
    let sizes =
        std::iter::successors(Some(0), |&k| (k < exact_k(matrix)).then_some((2 * k).max(1)));
    sizes
        .take_while(|&k| check_size(matrix, k).is_ok())
        .try_for_each(|k| solve(matrix, k, cuts, board))
}

pub(super) fn solve(
    matrix: &DistanceMatrix,
    k: usize,
    cuts: &[CutSetRow],
    board: &Scoreboard<ServedArcs>,
) -> std::result::Result<(), Stopped> {
    board.poll()?;
    log::debug!("RFB({k})");
    let Rfb { model, hops } =
        Rfb::new(matrix, knapsack(matrix.data).rounded(), k, cuts, &Numbering::default());
    let limits = Limits { cutoff: board.best_cost(), ..Limits::default() };
    model.solve(board, limits, |values| {
        let taken = hops.iter().filter(|hop| values[hop.column] > 0.5);
        let routes = split(matrix, &chain(matrix, taken.collect()), matrix.data.most_routes)?;
        matrix.data.served_arcs(&routes)
    })
}

/// A way to get to a service or from one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Depot,
    Network,
    Serving(Service),
}

struct Hop {
    from: Stage,
    to: Stage,
    column: usize,
    taken: Variable,
}

struct Rfb {
    pub model: CompactModel,
    hops: Vec<Hop>,
}

/// For a service or a vertex: vehicles in less vehicles out, and the same for their loads.
#[derive(Clone, Default)]
struct Balance {
    vehicles: Expression,
    load: Expression,
}

impl Rfb {
    /// `loads` has the tasks' demands and the capacity, or a relaxation of them.
    pub fn new(
        matrix: &DistanceMatrix,
        loads: Knapsack,
        k: usize,
        cuts: &[CutSetRow],
        numbering: &Numbering,
    ) -> Rfb {
        let (data, network) = (matrix.data, matrix.data.network());
        let (demands, capacity) = positive_demands(&loads);
        let slot = |s: Service| s.number();
        let number = |edge| numbering.number(edge);
        let label = |stage| match stage {
            Stage::Depot => "depot".to_owned(),
            Stage::Network => "net".to_owned(),
            Stage::Serving(s) => {
                format!("{}{}", number(data.edges[s.task]), if s.mode == 1 { "b" } else { "f" })
            }
        };
        let (ways, transfers) = ways(matrix, k);
        let mut model = CompactModel::default();
        let mut at_service = vec![Balance::default(); 2 * demands.len()];
        let mut at_vertex = vec![Balance::default(); network.order()];
        let mut served = vec![Expression::default(); demands.len()];
        let (mut starts, mut least_transfer, mut hops) =
            (Expression::default(), Expression::default(), Vec::new());
        for (from, to) in ways {
            let name = |prefix: &str| format!("{prefix}_{}_{}", label(from), label(to));
            let [last, next] =
                [from, to].map(|stage| if let Stage::Serving(s) = stage { Some(s) } else { None });
            let is_direct = from != Stage::Network && to != Stage::Network;
            let cost = if is_direct { matrix.link(last, next) } else { Cost::ZERO };
            let cost = cost + next.map_or(Cost::ZERO, |s| matrix.data.cost(s.task));
            let column = model.column_count();
            let taken = model.column(name("y"), variable().binary(), cost);
            let [behind, ahead] = [last, next].map(|s| s.map_or(0.0, |s| demands[s.task]));
            let mut load = behind * taken;
            if from != Stage::Depot {
                let more = model.column(name("f"), variable().min(0).max(capacity), Cost::ZERO);
                model.row(name("room"), constraint!(more <= (capacity - behind - ahead) * taken));
                load += more;
            }
            for (stage, other, sign) in [(from, next, -1.0), (to, last, 1.0)] {
                let balance = match (stage, other) {
                    (Stage::Serving(s), _) => &mut at_service[slot(s)],
                    (Stage::Network, Some(s)) if sign > 0.0 => &mut at_vertex[data.arc(s).to],
                    (Stage::Network, Some(s)) => &mut at_vertex[data.arc(s).from],
                    _ => continue,
                };
                balance.vehicles += sign * taken;
                balance.load += sign * load.clone();
            }
            match (from, to) {
                (_, Stage::Serving(s)) => {
                    served[s.task] += taken;
                    at_service[slot(s)].load += ahead * taken;
                    if from == Stage::Depot {
                        starts += taken;
                    }
                }
                (Stage::Serving(s), Stage::Network) => {
                    least_transfer +=
                        transfers[matrix.exit(s) as usize].unwrap_or_default().as_f64() * taken;
                }
                _ => {}
            }
            hops.push(Hop { from, to, column, taken });
        }

        let mut deadheading = vec![Expression::default(); network.size()];
        if transfers.iter().any(Option::is_some) {
            let mut network_cost = Expression::default();
            for edge in network.edges().filter(|&edge| !network.is_loop(edge)) {
                for (arc, way) in [(network.arc(edge), "f"), (network.arc(edge).reversed(), "b")] {
                    let name = |prefix: &str| format!("{prefix}_{}{way}", number(edge));
                    let times = model.column(name("x"), whole(demands.len()), network.cost(edge));
                    let load = model.column(name("g"), variable().min(0), Cost::ZERO);
                    model.row(name("shared"), constraint!(load <= capacity * times));
                    for (vertex, sign) in [(arc.from, -1.0), (arc.to, 1.0)] {
                        at_vertex[vertex].vehicles += sign * times;
                        at_vertex[vertex].load += sign * load;
                    }
                    deadheading[edge] += times;
                    network_cost += network.cost(edge).as_f64() * times;
                }
            }
            let surcharge =
                model.column("surcharge".to_owned(), variable().integer().min(0), Cost(1));
            model.row(
                "transfers".to_owned(),
                constraint!(network_cost + surcharge >= least_transfer),
            );
        } else {
            at_vertex.clear();
        }

        for (index, Balance { vehicles, load }) in
            at_service.into_iter().chain(at_vertex).enumerate()
        {
            model.row(format!("vehicles_{}", index + 1), constraint!(vehicles == 0));
            model.row(format!("load_{}", index + 1), constraint!(load == 0));
        }
        for (&edge, served) in data.edges.iter().zip(served) {
            model.row(format!("serve_{}", number(edge)), constraint!(served == 1));
        }
        model.row("fewest".to_owned(), constraint!(starts.clone() >= data.fewest_routes as f64));
        model.row("most".to_owned(), constraint!(starts <= data.most_routes as f64));
        for (index, cut) in cuts.iter().enumerate() {
            let side = |stage, end: fn(&RoutingData, Service) -> Vertex| match stage {
                Stage::Serving(s) => Some(cut.shore[end(data, s)]),
                Stage::Depot => Some(false),
                Stage::Network => None,
            };
            let crosses = |hop: &&Hop| {
                let sides =
                    side(hop.from, |f, s| f.arc(s).to).zip(side(hop.to, |f, s| f.arc(s).from));
                sides.is_some_and(|(from, to)| from != to)
            };
            let mut crossings: Expression = hops.iter().filter(crosses).map(|hop| hop.taken).sum();
            cut.edges.iter().filter_map(|&edge| deadheading.get(edge)).for_each(|z| crossings += z);
            model.row(format!("cut_{}", index + 1), constraint!(crossings >= cut.least as f64));
        }
        Rfb { model, hops }
    }
}

fn whole(most: usize) -> VariableDefinition {
    variable().integer().min(0).max(most as f64)
}

/// The hops, and for each site the least length of a transfer through the network, if it needs any.
fn ways(matrix: &DistanceMatrix, k: usize) -> (Vec<(Stage, Stage)>, Vec<Option<Cost>>) {
    let data = matrix.data;
    let mut starting = vec![Vec::new(); matrix.states.len()];
    data.tasks().flat_map(Service::both).for_each(|s| starting[matrix.entry(s) as usize].push(s));
    let (mut ways, mut transfers) = (Vec::new(), vec![None; starting.len()]);
    for (site, leaving) in (DEPOT..).zip(&starting).filter(|(_, leaving)| !leaving.is_empty()) {
        let is_joined = |s: &Service| data.component(s.task) == data.component(leaving[0].task);
        let mut near: Vec<Site> = (DEPOT..)
            .zip(&starting)
            .filter(|(_, s)| s.first().is_some_and(is_joined))
            .map(|(other, _)| other)
            .collect();
        near.sort_by_key(|&other| (matrix.distance(site, other), other != site));
        transfers[site as usize] = near.get(k).map(|&other| matrix.distance(site, other));
        for last in leaving.iter().map(|s| s.reversed()) {
            let fits = |next: &&Service| {
                next.task != last.task && data.load(&[last, **next]) <= data.capacity
            };
            let best_modes =
                near.iter().take(k).flat_map(|&other| &starting[other as usize]).filter(fits);
            ways.extend(best_modes.map(|&next| (Stage::Serving(last), Stage::Serving(next))));
            let (arriving, departing) = (Stage::Serving(last), Stage::Serving(last.reversed()));
            ways.extend([(arriving, Stage::Depot), (Stage::Depot, departing)]);
            if near.len() > k {
                ways.extend([(arriving, Stage::Network), (Stage::Network, departing)]);
            }
        }
    }
    (ways, transfers)
}

/// A flow that grows at every task cannot run in a circle, and small numbers suit HiGHS's tolerances.
fn positive_demands(loads: &Knapsack) -> (Vec<f64>, f64) {
    let PositiveSizes { sizes: demands, capacity, .. } =
        PositiveSizes::new(&loads.weights, loads.capacity);
    let scale = (capacity as f64 / 1024.0).log2().ceil().max(0.0).exp2();
    (demands.iter().map(|&demand| demand as f64 / scale).collect(), capacity as f64 / scale)
}

/// A giant tour that follows the hops, and after the network goes on with the nearest piece.
fn chain(matrix: &DistanceMatrix, mut hops: Vec<&Hop>) -> Vec<Service> {
    let (mut tour, mut at) = (Vec::<Service>::new(), Stage::Depot);
    loop {
        let remoteness = |hop: &Hop| match hop.to {
            Stage::Serving(next) => matrix.link(tour.last().copied(), Some(next)),
            _ => Cost::ZERO,
        };
        let onward = (0..hops.len()).min_by_key(|&i| (hops[i].from != at, remoteness(hops[i])));
        let Some(onward) = onward else { return tour };
        at = hops.swap_remove(onward).to;
        if let Stage::Serving(service) = at {
            tour.push(service);
        }
    }
}
