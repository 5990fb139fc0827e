//! The file of `--turns`: a table `from_edge,via,to_edge,cost`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result, quoted};
use crate::format::table::{Column, Names, Numbers, Row, Table, no_header};
use crate::format::{Text, Warnings};
use crate::graph::{Arc, ArcNumber, Edge};
use crate::problem::Reading;
use crate::problem::ids::IdIndex;
use crate::problem::streets::Streets;

const FROM: Names = &["from_edge"];
const VIA: Names = &["via", "via_node"];
const TO: Names = &["to_edge"];
const COST: Names = &["cost"];
/// The words by which a cost bans its turn.
const BANS: [&str; 3] = ["no", "banned", "forbidden"];

/// The rows of the file, before they are held against a network.
pub(super) struct TurnFile {
    path: PathBuf,
    rows: Vec<ListedTurn>,
}

/// One row.
struct ListedTurn {
    line: usize,
    /// These are the numbers of the edge before the turn and of the one after it.
    edges: [usize; 2],
    via: String,
    /// A banned turn has none.
    cost: Option<Decimal>,
}

impl TurnFile {
    pub fn read(path: &Path, reading: &Reading, warnings: &mut Warnings) -> Result<TurnFile> {
        let reading = Reading { layer: None, ..reading.clone() };
        let is_wanted = |text: &Text| Table::is_in(text, &[FROM, TO]);
        let mut own = Warnings::default();
        let rows = Text::read_with(path, &reading, &is_wanted, &mut own, |text, warnings| {
            let table = Table::find(text, &[FROM, TO])?;
            parse(&table.ok_or_else(|| no_header("from_edge,via,to_edge,cost"))?, warnings)
        });
        warnings.add_from(path, own);
        Ok(TurnFile { path: path.to_owned(), rows: rows? })
    }

    pub fn costs(&self) -> impl Iterator<Item = Decimal> {
        self.rows.iter().filter_map(|row| row.cost)
    }

    /// The cost of each listed turn, in the units that `convert` gives, or `None` if it is banned.
    pub fn turns(
        &self,
        streets: &Streets,
        convert: impl Fn(Decimal) -> Result<Cost>,
    ) -> Result<FxHashMap<[ArcNumber; 2], Option<Cost>>> {
        let ids = IdIndex::new(&streets.ids);
        let mut turns = FxHashMap::default();
        let mut add = |row: &ListedTurn| {
            let cost = row.cost.map(&convert).transpose()?;
            for turn in row.arcs(streets, &ids)? {
                if turns.insert(turn, cost).is_some_and(|earlier| earlier != cost) {
                    let cause = "an earlier row gives this turn another cost";
                    return Err(Error::input(cause, "keep one of the two"));
                }
            }
            Ok(())
        };
        for row in &self.rows {
            add(row).map_err(|error| error.at_line(row.line).in_file(&self.path))?;
        }
        Ok(turns)
    }
}

impl ListedTurn {
    /// The pairs of arcs that the row names. A loop counts in both directions.
    fn arcs(&self, streets: &Streets, ids: &IdIndex) -> Result<Vec<[ArcNumber; 2]>> {
        let network = &streets.network;
        let edge = |number: usize| {
            let remedy = || format!("count edges from 1 to {}", streets.number(network.size() - 1));
            streets
                .edge(number)
                .ok_or_else(|| Error::input(format!("there is no edge {number}"), remedy()))
        };
        let [from, to] = [edge(self.edges[0])?, edge(self.edges[1])?];
        let via = ids.get(&self.via);
        let leaving = |edge: Edge| {
            let both = [network.arc(edge), network.arc(edge).reversed()];
            both.into_iter().filter(move |arc| Some(arc.from) == via)
        };
        let turns = leaving(from)
            .map(Arc::reversed)
            .flat_map(|before| leaving(to).map(move |after| [before.number(), after.number()]));
        let turns = Vec::from_iter(turns);
        if turns.is_empty() {
            let [from, to] = [from, to].map(|edge| streets.describe(edge));
            let cause = format!("{from} and {to} do not meet at {}", quoted(&self.via));
            return Err(Error::input(
                cause,
                "give edges by their positions from 1, and `via` by its id",
            ));
        }
        Ok(turns)
    }
}

fn parse(table: &Table, warnings: &mut Warnings) -> Result<Vec<ListedTurn>> {
    let mut columns = [0; 4];
    for (column, names) in columns.iter_mut().zip([FROM, VIA, TO, COST]) {
        *column = table.required_column(names)?;
        table.warn_of_guess(*column, names, warnings);
    }
    let [from, via, to, cost] = columns;
    let numbers = table.numbers(&[cost]);
    let listed = |row: Row| {
        Ok(ListedTurn {
            line: row.line(),
            edges: [row.cell(from).count("the edge")?, row.cell(to).count("the edge")?],
            via: row.cell(via).text.to_owned(),
            cost: price(row, cost, &numbers)?,
        })
    };
    table.rows().map(listed).collect()
}

fn price(row: Row, column: Column, numbers: &Numbers) -> Result<Option<Decimal>> {
    let cell = row.cell(column);
    if BANS.iter().any(|word| word.eq_ignore_ascii_case(cell.text)) {
        return Ok(None);
    }
    let cost = numbers.read(cell, "the cost").and_then(|cost| cell.not_negative(cost, "the cost"));
    cost.map(Some).map_err(|error| error.or_else("write `no` to ban the turn"))
}
