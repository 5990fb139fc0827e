//! Plans a mobile clinic's round, so that every farm is within 9 km of a stop.
//!
//! Run it with `cargo run --release --example mobile_clinic`.

use std::time::Duration;

use tourbound::Settings;
use tourbound::tour::{Definition, Instance, Plan, Point, Role};

fn main() -> tourbound::Result<()> {
    let places = [
        Point::new("Base", 2.5, 3.25, Role::Visit),
        Point::new("Oak Green", 11.2, 6.75, Role::Optional),
        Point::new("Crossroads", 17.3, 14.6, Role::Optional),
        Point::new("High School", 9.45, 21.3, Role::Optional),
        Point::new("Quarry", 4.1, 13.9, Role::Optional),
        Point::new("North Farm", 6.3, 28.45, Role::Cover),
        Point::new("Lake Farm", 15.7, 22.8, Role::Cover),
        Point::new("Mine Farm", 14.05, 0.5, Role::Cover),
    ];
    let instance = Instance::from_points("round", &places, &Definition::ctp().radius(9))?;
    let settings = Settings::default().time_limit(Duration::from_secs(5));
    let outcome = instance.solve(&Plan::default(), &settings)?;

    match (outcome.solution, outcome.objective, outcome.lower_bound) {
        (Some(tour), Some(cost), Some(bound)) => {
            println!("{}", tour.ids().join(" → "));
            println!("{cost} km, and no round is shorter than {bound} km");
        }
        _ => println!("no round: {}", outcome.message.unwrap_or_default()),
    }
    Ok(())
}
