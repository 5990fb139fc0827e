//! Capacitated examination timetabling: no student has two exams at once, every period has seats
//! enough, and as few students as possible have exams in consecutive periods of a day.

use super::{Assignment, Check, Roster};
use crate::cost::Decimal;
use crate::error::{Error, Result};

/// The calendar and the seats.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) periods: usize,
    pub(crate) seats: Option<usize>,
    pub(crate) days: Vec<usize>,
}

impl Definition {
    const MAX_PERIODS: usize = 1000;

    /// So many periods, with three on each weekday and one on Saturday, and any number of seats.
    pub fn periods(periods: usize) -> Definition {
        Definition { periods, seats: None, days: vec![3, 3, 3, 3, 3, 1] }
    }

    /// At most this many students sit exams in a period.
    pub fn seats(self, seats: usize) -> Definition {
        Definition { seats: Some(seats), ..self }
    }

    /// The number of periods on each day. The list repeats until all periods have a day.
    pub fn days(self, days: impl IntoIterator<Item = usize>) -> Definition {
        Definition { days: days.into_iter().collect(), ..self }
    }

    /// Gives the day of each period, or refuses a calendar that cannot be kept.
    pub(crate) fn calendar(&self) -> Result<Vec<usize>> {
        if !(1..=Self::MAX_PERIODS).contains(&self.periods) {
            let remedy = format!("give from 1 to {}", Self::MAX_PERIODS);
            return Err(Error::usage(format!("--periods is {}", self.periods), remedy));
        }
        if self.days.iter().all(|&periods| periods == 0) {
            return Err(Error::usage("no day has a period", "write --days like 3,3,3,3,3,1"));
        }
        let days = self.days.iter().cycle().enumerate();
        Ok(days
            .flat_map(|(day, &count)| std::iter::repeat_n(day, count))
            .take(self.periods)
            .collect())
    }
}

/// An instance of examination timetabling. Periods are numbered from 1.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) exams: Roster,
    /// Each student has the indices of their exams, in rising order.
    pub(crate) students: Vec<Vec<usize>>,
    /// Period `p` lies on the day `calendar[p]`. Both count from 0.
    pub(crate) calendar: Vec<usize>,
    pub(crate) seats: Option<usize>,
}

impl Instance {
    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the timetable is feasible, and how often a student has exams in consecutive periods
    /// of a day.
    pub fn check(&self, timetable: &Assignment) -> Check {
        let mut violations = Vec::new();
        let periods =
            self.exams.places(timetable, ("period", self.calendar.len()), &mut violations);
        let is_complete = violations.is_empty();
        let mut seated = vec![0; self.calendar.len()];
        let mut clashes = vec![];
        let mut in_a_row = 0i64;
        for exams in &self.students {
            let placed = exams.iter().filter_map(|&exam| Some((exam, periods[exam]?)));
            for (index, (exam, period)) in placed.clone().enumerate() {
                seated[period] += 1;
                for (other, when) in placed.clone().take(index) {
                    if when == period {
                        clashes.push((period, other, exam));
                    }
                    let is_same_day = self.calendar[when] == self.calendar[period];
                    in_a_row += i64::from(is_same_day && when.abs_diff(period) == 1);
                }
            }
        }
        clashes.sort_unstable();
        for same in clashes.chunk_by(PartialEq::eq) {
            let period = same[0].0 + 1;
            let [one, other] = [same[0].1, same[0].2].map(|e| self.exams.id(e));
            let students = if same.len() == 1 {
                "a student".into()
            } else {
                format!("{} students", same.len())
            };
            violations
                .push(format!("exams {one} and {other} share period {period} and {students}"));
        }
        for (period, count) in (1..).zip(seated) {
            if let Some(seats) = self.seats.filter(|&seats| count > seats) {
                violations.push(format!("period {period} needs {count} seats, and has {seats}"));
            }
        }
        Check { objective: is_complete.then(|| Decimal::from(in_a_row)), violations }
    }
}
