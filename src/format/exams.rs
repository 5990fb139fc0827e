//! Reads enrolments in the Toronto layout: a line for each student, with the numbers of their exams.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Text, instance_name, read_assignment};
use crate::error::{Error, Result};
use crate::problem::exams::{Definition, Instance};
use crate::problem::{Assignment, Roster};

const MAX_EXAMS: usize = 20_000;
const MAX_PER_STUDENT: usize = 100;

impl Instance {
    /// Reads a `.stu` file.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("crs")) {
            let cause = "a .crs file has the exams' sizes, and not who sits them";
            return Err(Error::usage(cause, "give the .stu file").in_file(path));
        }
        definition.calendar()?;
        Text::read(path, |text| Instance::parse(instance_name(path), text, definition))
    }

    /// Reads a timetable from a result file or a bare JSON solution.
    pub fn read_assignment(&self, path: impl AsRef<Path>) -> Result<Assignment> {
        Ok(read_assignment(path.as_ref())?.solution)
    }

    pub(crate) fn parse(name: String, text: &Text, definition: &Definition) -> Result<Instance> {
        let (mut spellings, mut students) = (BTreeMap::new(), Vec::new());
        for line in text.lines() {
            let mut numbers = Vec::new();
            for word in line.words() {
                let number = word.count("the exam")?;
                spellings.entry(number).or_insert_with(|| word.text.to_owned());
                numbers.push(number);
            }
            numbers.sort_unstable();
            numbers.dedup();
            if numbers.len() > MAX_PER_STUDENT {
                let cause = format!("a student has more than {MAX_PER_STUDENT} exams");
                return Err(line.error(cause, "give each student a line of their own"));
            } else if spellings.len() > MAX_EXAMS {
                let cause = format!("there are more than {MAX_EXAMS} exams");
                return Err(line.error(cause, "timetable them in parts"));
            }
            students.push(numbers);
        }
        let exams = Roster::new("exam", spellings.into_iter().collect());
        for exam in students.iter_mut().flatten() {
            *exam = exams.index(*exam).expect("each number has a spelling");
        }
        Ok(Instance {
            name,
            exams,
            students,
            calendar: definition.calendar()?,
            seats: definition.seats,
        })
    }
}
