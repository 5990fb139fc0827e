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
            return Err(Error::input(cause, "give the .stu file").in_file(path));
        }
        definition.calendar()?;
        Text::read(path, |text| Instance::parse(instance_name(path), text, definition))
    }

    /// Reads a timetable from a result file or a bare JSON solution.
    pub fn read_assignment(&self, path: impl AsRef<Path>) -> Result<Assignment> {
        Ok(read_assignment(path.as_ref())?.solution)
    }

    /// An instance on the numbers of each student's exams.
    ///
    /// ```
    /// use tourbound::exams::{Assignment, Definition, Instance};
    ///
    /// let students = [vec![1, 2], vec![2, 3]];
    /// let instance = Instance::from_enrolments("term", &students, &Definition::periods(3))?;
    /// let check = instance.check(&Assignment::new([("1", 1), ("2", 3), ("3", 2)]));
    /// assert_eq!(check.objective, Some(1.into()));
    /// # Ok::<(), tourbound::Error>(())
    /// ```
    pub fn from_enrolments(
        name: &str,
        students: &[impl AsRef<[usize]>],
        definition: &Definition,
    ) -> Result<Instance> {
        let mut enrolments = Enrolments::default();
        for (exams, student) in students.iter().zip(1..) {
            let exams = exams.as_ref().iter().map(|&number| Ok((number, number)));
            enrolments
                .add(exams)
                .map_err(|error| error.about(format_args!("student {student}")))?;
        }
        enrolments.pose(name.to_owned(), definition)
    }

    pub(crate) fn parse(name: String, text: &Text, definition: &Definition) -> Result<Instance> {
        let mut enrolments = Enrolments::default();
        for line in text.lines() {
            let exams = line.words().map(|word| Ok((word.count("the exam")?, word.text)));
            enrolments.add(exams).map_err(|error| error.at_line(line.number))?;
        }
        enrolments.pose(name, definition)
    }
}

/// The students that have been read so far.
#[derive(Default)]
struct Enrolments {
    /// Each exam's number has the spelling with which it was first met.
    spellings: BTreeMap<usize, String>,
    /// Each student has the numbers of their exams, in rising order and without repeats.
    students: Vec<Vec<usize>>,
}

impl Enrolments {
    /// Adds a student who sits these exams, each given by its number and its spelling.
    fn add(&mut self, exams: impl Iterator<Item = Result<(usize, impl ToString)>>) -> Result<()> {
        let mut numbers = Vec::new();
        for exam in exams {
            let (number, spelling) = exam?;
            self.spellings.entry(number).or_insert_with(|| spelling.to_string());
            numbers.push(number);
        }
        numbers.sort_unstable();
        numbers.dedup();
        if numbers.len() > MAX_PER_STUDENT {
            let cause = format!("a student has more than {MAX_PER_STUDENT} exams");
            return Err(Error::too_large(cause, "give each student a line of their own"));
        } else if self.spellings.len() > MAX_EXAMS {
            let cause = format!("there are more than {MAX_EXAMS} exams");
            return Err(Error::too_large(cause, "timetable them in parts"));
        }
        if !numbers.is_empty() {
            self.students.push(numbers);
        }
        Ok(())
    }

    fn pose(self, name: String, definition: &Definition) -> Result<Instance> {
        let Enrolments { spellings, mut students } = self;
        if students.is_empty() {
            return Err(Error::input("no student sits an exam", "list at least one"));
        }
        let exams = Roster::new("exam", spellings.into_iter().collect());
        for exam in students.iter_mut().flatten() {
            *exam = exams.index(*exam).expect("each number has a spelling");
        }
        let calendar = definition.calendar()?;
        Ok(Instance { name, exams, students, calendar, seats: definition.seats })
    }
}
