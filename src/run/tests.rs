//! What the scoreboard makes of solutions, bounds and faults.

use super::*;
use crate::cost::{Cost, Unit};

/// Its solutions are their own costs, and negative ones are infeasible.
fn board(settings: &Settings) -> Scoreboard<'_, i64> {
    let checker = |&n: &i64| if n < 0 { Err("negative".to_owned()) } else { Ok(Cost(n)) };
    Scoreboard::new(settings, Unit::WHOLE, checker)
}

#[test]
fn the_run_stops_when_bound_meets_cost() {
    let settings = Settings::default();
    let board = board(&settings);
    board.offer(10);
    board.offer(12);
    board.raise_bound(Cost(9), BoundBasis::Exact);
    assert_eq!(board.poll(), Ok(()));
    board.raise_bound(Cost(10), BoundBasis::Exact);
    assert_eq!(board.poll(), Err(Stopped));
    let outcome = board.finish();
    assert_eq!((outcome.status, outcome.solution), (Status::Optimal, Some(10)));
}

#[test]
fn the_gap_is_measured_against_the_bound() {
    let settings = Settings::default().gap_percent(10.0);
    let board = board(&settings);
    board.raise_bound(Cost(100), BoundBasis::Exact);
    board.offer(111);
    assert_eq!(board.poll(), Ok(()));
    board.offer(110);
    assert_eq!(board.finish().stopped_by, StoppedBy::Gap);
}

#[test]
fn each_internal_error_keeps_the_solution_and_withholds_the_bound() {
    let faults: [fn(&Scoreboard<i64>); 4] = [
        |board| board.offer(-1),
        |board| board.raise_bound(Cost(11), BoundBasis::Exact),
        |board| board.prove_infeasible("wrongly".into()),
        |board| board.guard(|| panic!("a bug")),
    ];
    for fault in faults {
        let settings = Settings::default();
        let board = board(&settings);
        board.offer(10);
        board.raise_bound(Cost(5), BoundBasis::Exact);
        fault(&board);
        let outcome = board.finish();
        assert!(outcome.internal_error.is_some());
        assert_eq!((outcome.solution, outcome.lower_bound), (Some(10), None));
    }
}
