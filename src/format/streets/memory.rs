//! A network that a caller builds in memory. It becomes a table, which is read as an edge list is.

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences};

use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::Number;
use crate::format::places::Places;
use crate::format::table::Table;
use crate::problem::Reading;
use crate::problem::map::{Frame, Position, is_on_earth};

/// A network in memory, for the `from_edges` of a postman's, a fleet's or an `rnc` instance.
///
/// It is tested when an instance is made of it, by the code that reads a CSV `from,to,cost`. So it gets
/// the same errors and warnings, and a definition's [`Reading`] applies. Solutions and messages count
/// the edges from 1, in the order in which they were added.
///
/// ```
/// use tourbound::fleet::{Definition, Instance, Plan};
/// use tourbound::{EdgeData, EdgeList, Settings};
///
/// let mut streets = EdgeList::new();
/// streets.add("yard", "mill", EdgeData::new(2.5).demand(3));
/// streets.add("mill", "church", EdgeData::new(4).demand(3).name("Mill Lane"));
/// streets.add("church", "yard", 1);
/// let definition = Definition::carp().depot("yard").capacity(6);
/// let instance = Instance::from_edges("village", &streets, &definition)?;
/// let outcome = instance.solve(&Plan::default(), &Settings::default())?;
/// assert_eq!(outcome.objective, Some("7.5".parse()?));
/// # Ok::<(), tourbound::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct EdgeList {
    rows: Vec<Row>,
    places: Vec<(String, Frame, Position)>,
}

/// An edge as the caller gave it.
#[derive(Clone, Debug)]
struct Row {
    ends: [String; 2],
    data: EdgeData,
    /// Whether it comes from a directed graph, in which a two-way street would be two arcs.
    is_arc: bool,
}

/// An edge's cost, and what else is known of it. A bare [`Number`] converts to one.
///
/// An edge is required unless it is [`optional`](Self::optional). Once any edge of a list has a
/// [`demand`](Self::demand), only those with a positive one are required.
#[derive(Clone, Debug)]
#[must_use]
pub struct EdgeData {
    /// The numbers are kept as they print, and are tested when the list is read.
    cost: String,
    reverse_cost: Option<String>,
    demand: Option<String>,
    name: String,
    is_optional: bool,
    is_one_way: bool,
}

impl EdgeData {
    /// An edge that costs this much to traverse.
    pub fn new(cost: impl Number) -> EdgeData {
        EdgeData {
            cost: cost.to_string(),
            reverse_cost: None,
            demand: None,
            name: String::new(),
            is_optional: false,
            is_one_way: false,
        }
    }

    /// From its second end to its first, the edge costs this much.
    pub fn reverse_cost(self, cost: impl Number) -> EdgeData {
        EdgeData { reverse_cost: Some(cost.to_string()), ..self }
    }

    /// Serving the edge takes this much of a vehicle's capacity.
    pub fn demand(self, demand: impl Number) -> EdgeData {
        EdgeData { demand: Some(demand.to_string()), ..self }
    }

    /// Messages call the street by this name.
    pub fn name(self, name: impl Into<String>) -> EdgeData {
        EdgeData { name: name.into(), ..self }
    }

    /// The edge may be traversed, and needs no service.
    pub fn optional(self) -> EdgeData {
        EdgeData { is_optional: true, ..self }
    }

    /// Traffic goes only from the edge's first end to its second.
    pub fn one_way(self) -> EdgeData {
        EdgeData { is_one_way: true, ..self }
    }
}

impl<N: Number> From<N> for EdgeData {
    fn from(cost: N) -> EdgeData {
        EdgeData::new(cost)
    }
}

impl EdgeList {
    /// A list without edges.
    pub fn new() -> EdgeList {
        EdgeList::default()
    }

    /// The edges of a petgraph graph, in the order of its `edge_references`. `id` names a vertex, and
    /// `data` gives an edge's cost or its [`EdgeData`].
    ///
    /// Each arc of a directed graph is a one-way street. With [`Reading::both_directions`], two opposite
    /// arcs are one two-way street.
    ///
    /// ```
    /// use petgraph::graph::UnGraph;
    /// use tourbound::postman::{Definition, Instance, Plan};
    /// use tourbound::{EdgeList, Settings};
    ///
    /// let graph = UnGraph::<(), u32>::from_edges([(0, 1, 3), (1, 2, 4), (2, 0, 5), (2, 3, 1)]);
    /// let streets = EdgeList::from_graph(&graph, |vertex| vertex.index(), |edge| *edge.weight());
    /// let instance = Instance::from_edges("kite", &streets, &Definition::cpp())?;
    /// let outcome = instance.solve(&Plan::default(), &Settings::default())?;
    /// assert_eq!(outcome.objective, Some(14.into()));
    /// # Ok::<(), tourbound::Error>(())
    /// ```
    pub fn from_graph<G, I, D>(
        graph: G,
        mut id: impl FnMut(G::NodeId) -> I,
        mut data: impl FnMut(G::EdgeRef) -> D,
    ) -> EdgeList
    where
        G: IntoEdgeReferences + GraphProp,
        I: ToString,
        D: Into<EdgeData>,
    {
        let row = |edge: G::EdgeRef| Row {
            ends: [edge.source(), edge.target()].map(|end| id(end).to_string()),
            data: data(edge).into(),
            is_arc: graph.is_directed(),
        };
        EdgeList { rows: graph.edge_references().map(row).collect(), places: Vec::new() }
    }

    /// Adds an edge between the vertices with these ids. Loops and parallel edges are allowed.
    pub fn add(
        &mut self,
        from: impl ToString,
        to: impl ToString,
        data: impl Into<EdgeData>,
    ) -> &mut EdgeList {
        let ends = [from.to_string(), to.to_string()];
        self.rows.push(Row { ends, data: data.into(), is_arc: false });
        self
    }

    /// Puts a vertex in the plane. If one vertex has a place, all need one.
    pub fn place(&mut self, id: impl ToString, x: f64, y: f64) -> &mut EdgeList {
        self.places.push((id.to_string(), Frame::Plane, [x, y]));
        self
    }

    /// Puts a vertex on the earth, in degrees of WGS 84. If one vertex is there, all have to be.
    pub fn place_on_earth(&mut self, id: impl ToString, lat: f64, lon: f64) -> &mut EdgeList {
        self.places.push((id.to_string(), Frame::Earth, [lon, lat]));
        self
    }

    /// The table that a file of these edges would hold. A row's line is its edge's number.
    pub(super) fn table(&self, reading: &Reading) -> Result<Table> {
        let has_demands = self.rows.iter().any(|row| row.data.demand.is_some());
        let yes_or_no = |truth| if truth { "yes" } else { "no" };
        let mut table = Table::default();
        let last = if has_demands { "demand" } else { "required" };
        for heading in ["from", "to", "cost", "name", "oneway", last] {
            table.add_column(heading)?;
        }
        let is_windy = self.rows.iter().any(|row| row.data.reverse_cost.is_some());
        let reverse_column = is_windy.then(|| table.add_column("reverse_cost")).transpose()?;
        for (Row { ends: [from, to], data, is_arc }, number) in self.rows.iter().zip(1..) {
            let is_one_way = data.is_one_way || (*is_arc && !reading.lists_both_directions);
            let service = match &data.demand {
                Some(demand) if !data.is_optional => demand,
                _ if has_demands => "0",
                _ => yes_or_no(!data.is_optional),
            };
            // A file's reader would take `NaN` for a blank cell or a word, and might skip its row.
            let numbers = [Some(&data.cost), data.reverse_cost.as_ref(), data.demand.as_ref()];
            for (text, what) in numbers.into_iter().zip(["cost", "reverse cost", "demand"]) {
                if let Some(Err(error)) = text.map(|text| text.parse::<Decimal>()) {
                    return Err(error.about(format_args!("the {what}")).at_line(number));
                }
            }
            table.add_row(number)?;
            let cells: [&str; 6] =
                [from, to, &data.cost, &data.name, yes_or_no(is_one_way), service];
            for (column, text) in cells.into_iter().enumerate() {
                table.fill(column, text)?;
            }
            if let Some((column, cost)) = reverse_column.zip(data.reverse_cost.as_ref()) {
                table.fill(column, cost)?;
            }
        }
        Ok(table)
    }

    /// The vertices' places, if any are given.
    pub(super) fn places(&self) -> Result<Option<Places>> {
        let Some(&(_, frame, _)) = self.places.first() else { return Ok(None) };
        let mut listed = Vec::with_capacity(self.places.len());
        for (id, own_frame, position) in &self.places {
            let (fault, remedy) = if *own_frame != frame {
                (
                    "has another kind of place than the first",
                    "put all in the plane, or all on the earth",
                )
            } else if !position.iter().all(|coordinate| coordinate.is_finite()) {
                ("has a coordinate that is not a number", "correct it")
            } else if frame == Frame::Earth && !is_on_earth(*position) {
                ("is not on the earth", "give degrees, with the latitude first")
            } else {
                listed.push((id.trim().to_owned(), *position));
                continue;
            };
            return Err(Error::input(format!("the vertex {} {fault}", quoted(id)), remedy));
        }
        Ok(Some(Places { frame, listed }))
    }
}
