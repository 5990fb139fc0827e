//! Turns the sites of a file into an instance of one of the three problems.

use super::instance::{Coverage, Instance, Role};
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result};
use crate::problem::{Distances, Reading};

/// The covering tour, the travelling salesman or the covering salesman problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Ctp,
    Tsp,
    Csp { nearest: usize },
}

/// Which problem to pose on the vertices of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) kind: Kind,
    pub(crate) radius: Option<Decimal>,
    pub(crate) can_visit: Option<usize>,
    pub(crate) must_visit: Option<usize>,
    pub(crate) decimals: Option<u32>,
    pub(crate) reading: Reading,
}

/// What the input says about its vertices. Each list has an entry for each id, and no two ids are
/// alike.
pub(crate) struct Sites {
    pub ids: Vec<String>,
    pub distances: Distances,
    pub unit: Unit,
    /// The positions serve only for drawing. The second coordinate points up.
    pub positions: Option<Vec<[f64; 2]>>,
    pub roles: Option<Vec<Role>>,
    pub radius: Option<Decimal>,
}

impl Sites {
    /// Several steps of the solver look at all pairs of vertices.
    pub const MAX_VERTICES: usize = 20_000;

    pub fn check_count(count: usize) -> Result<()> {
        if (1..=Self::MAX_VERTICES).contains(&count) {
            return Ok(());
        }
        let remedy = format!("a tour problem has from 1 to {} vertices", Self::MAX_VERTICES);
        Err(Error::miscounted(count, format!("there are {count} vertices"), remedy))
    }
}

impl Definition {
    /// The covering tour problem, with the roles and the radius that the file gives.
    pub fn ctp() -> Definition {
        Definition {
            kind: Kind::Ctp,
            radius: None,
            can_visit: None,
            must_visit: None,
            decimals: None,
            reading: Reading::default(),
        }
    }

    /// The travelling salesman problem: visit every vertex.
    pub fn tsp() -> Definition {
        Definition { kind: Kind::Tsp, ..Definition::ctp() }
    }

    /// The covering salesman problem: a visited vertex covers itself and its `nearest` neighbours.
    pub fn csp(nearest: usize) -> Definition {
        Definition { kind: Kind::Csp { nearest }, ..Definition::ctp() }
    }

    /// For `ctp`: a visited vertex covers all within this distance.
    pub fn radius(self, radius: impl Into<Decimal>) -> Definition {
        Definition { radius: Some(radius.into()), ..self }
    }

    /// For `ctp` on a file without roles: the first `count` vertices can be visited, and the others
    /// must be covered.
    pub fn can_visit(self, count: usize) -> Definition {
        Definition { can_visit: Some(count), ..self }
    }

    /// With [`Self::can_visit`]: the first `count` vertices must be visited. The default is 1.
    pub fn must_visit(self, count: usize) -> Definition {
        Definition { must_visit: Some(count), ..self }
    }

    /// For a list of points or a matrix: round distances up to this many decimals.
    ///
    /// Points get 3 by default, or as many as the radius has. A matrix keeps its own.
    pub fn decimals(self, decimals: u32) -> Definition {
        Definition { decimals: Some(decimals), ..self }
    }

    /// How to read a table of points. Of this, only the encoding, the layer and the coordinate system
    /// count.
    pub fn reading(self, reading: Reading) -> Definition {
        Definition { reading, ..self }
    }

    /// Refuses options that contradict each other, before any file is read.
    pub(crate) fn validate(&self) -> Result<()> {
        let has_roles = self.can_visit.is_some() || self.must_visit.is_some();
        if self.kind != Kind::Ctp && (has_roles || self.radius.is_some()) {
            let cause = "--radius, --can-visit and --must-visit belong to ctp";
            return Err(Error::usage(cause, "leave them out, or solve ctp"));
        }
        if self.radius.is_some_and(Decimal::is_negative) {
            return Err(Error::usage(
                "the radius is negative",
                "give --radius a distance of 0 or more",
            ));
        }
        Unit::check_decimals(self.decimals)
    }

    /// Gives the sites their roles and their rule of covering.
    pub(crate) fn pose(&self, name: String, mut sites: Sites) -> Result<Instance> {
        let count = sites.ids.len();
        let (roles, coverage) = match self.kind {
            Kind::Tsp => (vec![Role::Visit; count], Coverage::Nothing),
            Kind::Csp { nearest } => {
                (vec![Role::Optional; count], Coverage::nearest(nearest, count))
            }
            Kind::Ctp => {
                let roles = self.roles(sites.roles.take(), count)?;
                let radius = match self.radius.or(sites.radius) {
                    Some(radius) => sites.unit.floor(radius),
                    None if !roles.contains(&Role::Cover) => Cost::ZERO,
                    None => self.default_radius(&roles, &sites.distances)?,
                };
                (roles, Coverage::Radius(radius))
            }
        };
        Ok(Instance::new(name, sites, roles, coverage))
    }

    /// Takes the roles from the input or from the options, and refuses both or neither.
    fn roles(&self, in_file: Option<Vec<Role>>, count: usize) -> Result<Vec<Role>> {
        let (can_visit, must_visit) = match (in_file, self.can_visit, self.must_visit) {
            (Some(roles), None, None) => return Ok(roles),
            (Some(_), ..) => {
                let cause = "the file already says which vertices to visit and to cover";
                return Err(Error::usage(cause, "leave out --can-visit and --must-visit"));
            }
            (None, None, _) => {
                let cause = "the file does not say which vertices to visit and which to cover";
                let remedy = "give --can-visit N and --must-visit K, or add roles to the file";
                return Err(Error::usage(cause, remedy));
            }
            (None, Some(can_visit), must_visit) => (can_visit, must_visit.unwrap_or(1)),
        };
        Role::by_position(count, can_visit, must_visit)
    }

    /// The least radius at which each optional vertex covers something, and each vertex to cover
    /// has two optional coverers: the convention for instances made from TSPLIB.
    fn default_radius(&self, roles: &[Role], distances: &Distances) -> Result<Cost> {
        let with_role = |role| (0..roles.len()).filter(move |&v| roles[v] == role);
        let optional: Vec<usize> = with_role(Role::Optional).collect();
        if self.can_visit.is_none() || optional.len() < 2 {
            return Err(Error::usage("no covering radius is given", "give one with --radius R"));
        }
        let mut nearest_target = vec![Cost(i64::MAX); optional.len()];
        let mut radius = Cost::ZERO;
        for target in with_role(Role::Cover) {
            let mut row: Vec<Cost> =
                optional.iter().map(|&v| distances.between(v, target)).collect();
            for (least, &cost) in nearest_target.iter_mut().zip(&row) {
                *least = cost.min(*least);
            }
            radius = radius.max(*row.select_nth_unstable(1).1);
        }
        Ok(nearest_target.into_iter().fold(radius, Cost::max))
    }
}
