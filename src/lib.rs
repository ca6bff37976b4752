//! Finds who should review a change.

mod audit;
mod github;
mod cache;
mod change;
mod feedback;
mod glob;
mod history;
mod limits;
mod paths;
mod people;
mod regexes;
mod repo;
#[cfg(test)]
mod testing;
mod text;
mod words;
mod owners;
mod policy;
mod suggest;
