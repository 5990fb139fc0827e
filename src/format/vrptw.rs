//! Reads instances with time windows, in Solomon's layout or in VRPLIB's.

use std::path::Path;

use super::text::Line;
use super::tsplib::{self, SiteWords};
use super::{Number, Text, instance_name, memory};
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::problem::vrptw::{Definition, Instance, Listed};

const COLUMNS: &str = "give number, x, y, demand, ready time, due date and service time";

/// A customer or the depot, for [`Instance::from_customers`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Customer {
    /// The numbers are kept as they print, and are tested when an instance is made.
    point: [String; 2],
    window: [String; 2],
    demand: String,
    service: String,
}

impl Customer {
    /// A site at `[x, y]`, where service may start from `ready` to `due`. It has no demand, and its
    /// service takes no time.
    pub fn new(point: [impl Number; 2], ready: impl Number, due: impl Number) -> Customer {
        Customer {
            point: point.map(|coordinate| coordinate.to_string()),
            window: [ready.to_string(), due.to_string()],
            demand: "0".to_owned(),
            service: "0".to_owned(),
        }
    }

    /// Serving the customer takes this much of a vehicle's capacity.
    pub fn demand(self, demand: impl Number) -> Customer {
        Customer { demand: demand.to_string(), ..self }
    }

    /// Serving the customer takes this long.
    pub fn service(self, duration: impl Number) -> Customer {
        Customer { service: duration.to_string(), ..self }
    }

    /// Reads it as the line of a file.
    fn listed(&self, number: usize) -> Result<Listed> {
        let Customer { point: [x, y], window: [ready, due], demand, service } = self;
        let id = number.to_string();
        let words = [&id, x, y, demand, ready, due, service].map(|text| Line { number, text });
        site(words).map_err(|error| error.at_item("customer"))
    }
}

impl Instance {
    /// Reads a file in Solomon's layout or in VRPLIB's. Its number of vehicles is not used.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        Text::read(path, |text| Instance::parse(instance_name(path), text, definition))
    }

    /// An instance with vehicles of this capacity. The depot gets the id 0, and the customers count from 1.
    ///
    /// ```
    /// use tourbound::vrptw::{Customer, Definition, Instance, Plan};
    ///
    /// let depot = Customer::new([0, 0], 0, 100);
    /// let customers = [[10, 0], [-10, 0]].map(|point| Customer::new(point, 0, 15).demand(1));
    /// let instance = Instance::from_customers("two", &depot, &customers, 5, &Definition::hard())?;
    /// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default().iterations(50))?;
    /// assert_eq!(outcome.objective, Some(2.into()));
    /// # Ok::<(), tourbound::Error>(())
    /// ```
    pub fn from_customers(
        name: &str,
        depot: &Customer,
        customers: &[Customer],
        capacity: impl Number,
        definition: &Definition,
    ) -> Result<Instance> {
        if customers.len() >= Instance::MAX_SITES {
            return Err(too_many_customers());
        }
        let capacity = memory::length(capacity, "the capacity")?;
        let sites = std::iter::once(depot).chain(customers).enumerate();
        let listed: Vec<Listed> =
            sites.map(|(number, site)| site.listed(number)).collect::<Result<_>>()?;
        Instance::new(name.to_owned(), &listed, capacity, definition)
    }

    pub(crate) fn parse(name: String, text: &Text, definition: &Definition) -> Result<Instance> {
        text.check_rows()?;
        let is_vrplib = tsplib::has_section(text);
        let (capacity, sites) =
            if is_vrplib { tsplib::vrptw_sites(text)? } else { solomon_sites(text)? };
        if let Some([id, ..]) = sites.get(Instance::MAX_SITES) {
            return Err(too_many_customers().at_line(id.number));
        }
        let with_line = |words: SiteWords<'_>| Ok((site(words)?, words[0].number));
        let mut listed: Vec<(Listed, usize)> =
            sites.into_iter().map(with_line).collect::<Result<_>>()?;
        listed[1..].sort_by_key(|(site, _)| site.id.0);
        if let Some([_, (_, line)]) = listed.windows(2).find(|two| two[0].0.id.0 >= two[1].0.id.0) {
            let cause = "this customer has another's number, or one below the depot's";
            return Err(
                Error::input(cause, "number the depot 0 and the customers from 1").at_line(*line)
            );
        }
        let listed: Vec<Listed> = listed.into_iter().map(|(site, _)| site).collect();
        let mut instance = Instance::new(name, &listed, capacity, definition)?;
        instance.is_vrplib = is_vrplib;
        Ok(instance)
    }
}

fn too_many_customers() -> Error {
    let cause = format!("there are more than {} customers", Instance::MAX_SITES - 1);
    Error::too_large(cause, "split them into districts")
}

/// The vehicles' capacity and the sites, of which the depot is first. It stops at one too many.
fn solomon_sites(text: &Text) -> Result<(Decimal, Vec<SiteWords<'_>>)> {
    let is_title = |line: &Line| line.words().all(|word| Decimal::parse(word.text).is_none());
    let mut lines = text.lines().skip_while(|line| is_title(line) || line.words().count() == 1);
    let fleet = lines.next().or(text.lines().next()).expect("the text is not empty");
    let [number, capacity] = fleet.words().collect::<Vec<_>>()[..] else {
        let cause = "the number of vehicles and their capacity should be here";
        return Err(fleet.error(cause, "give a file in Solomon's layout or in VRPLIB's"));
    };
    number.count("the number of vehicles")?;
    let capacity = capacity.length("the capacity")?;
    let mut sites = Vec::new();
    for line in lines.skip_while(is_title).take(Instance::MAX_SITES + 1) {
        let words: Vec<Line> = line.words().collect();
        let cause = format!("the line has {} fields", words.len());
        sites.push(words.try_into().map_err(|_| line.error(cause, COLUMNS))?);
    }
    if sites.is_empty() {
        return Err(fleet.error("no depot follows this line", COLUMNS));
    }
    Ok((capacity, sites))
}

fn site([id, x, y, demand, ready, due, service]: SiteWords) -> Result<Listed> {
    let point = [x.decimal("x")?, y.decimal("y")?];
    let times = [
        ready.length("the ready time")?,
        due.length("the due date")?,
        service.length("the service time")?,
    ];
    let range = Decimal::from(-Instance::MAX_NUMBER)..=Instance::MAX_NUMBER.into();
    let mut numbers = point.iter().chain(&times).zip([x, y, ready, due, service]);
    if let Some((number, word)) = numbers.find(|(number, _)| !range.contains(number)) {
        let remedy = format!("use a larger unit, to keep within {}", range.end());
        return Err(
            Error::too_large(format!("{number} is too far from 0"), remedy).at_line(word.number)
        );
    } else if times[0] > times[1] {
        let cause = format!("the ready time {} is after the due date {}", times[0], times[1]);
        return Err(ready.error(cause, "swap them"));
    }
    let id = (id.count("the customer's number")?, id.text.to_owned());
    Ok(Listed { id, point, demand: demand.length("the demand")?, times })
}
