//! A file for each family of problems, with its `Problem`.

mod cmst;
mod exams;
mod fleet;
mod gap;
mod network;
mod postman;
mod rnc;
mod tour;
mod vrptw;
