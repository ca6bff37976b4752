//! Saying why somebody is suggested, in counts that the history bears out.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::acts::{Act, Dossier, Part};
use super::choose::{Chooser, Pick, Why};
use super::features::{FEATURES, Reach, Signal};
use super::terrain::language_of;
use super::{Activity, Suggestion, Weights};
use crate::words::{DAY, ago, count};

const MOST_REASONS: usize = 2;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Reason {
    /// A signal's name, or `coverage`, `spread`, `always`, `fallback` or `activity`.
    pub kind: &'static str,
    pub text: String,
}

const SIGNALS: [(&str, Option<Signal>); 6] = [
    ("blame", Some(Signal::Blame)),
    ("authors", Some(Signal::Authors)),
    ("reviews", Some(Signal::Reviews)),
    ("committers", Some(Signal::Committers)),
    ("owners", Some(Signal::Owners)),
    ("activity", None),
];

pub fn justify(pick: &Pick, chooser: &Chooser, weights: &Weights) -> Suggestion {
    let candidate = chooser.ranking.iter().find(|candidate| candidate.person == pick.person);
    let terms = candidate.map_or([0.0; FEATURES.len()], |candidate| weights.terms(&candidate.values));
    let part_of = |signal| {
        FEATURES
            .iter()
            .zip(terms)
            .filter(|(feature, _)| feature.measure.signal() == signal)
            .fold(0.0, |sum, (_, term)| sum + term)
    };
    let nothing = Dossier::default();
    let writer = Writer { chooser, dossier: chooser.record.people.get(&pick.person).unwrap_or(&nothing) };

    // Having written the lines comes first, since the author can check that at a glance.
    let mut signals = SIGNALS;
    signals[1..].sort_by(|a, b| part_of(b.1).total_cmp(&part_of(a.1)));
    let given_by = |text: fn(&Writer, Signal) -> Option<String>| {
        let writer = &writer;
        signals
            .into_iter()
            .filter_map(move |(kind, signal)| Some(Reason { kind, text: text(writer, signal?)? }))
    };
    let mut reasons: Vec<Reason> =
        writer.of_choice(pick).into_iter().chain(given_by(near_reason)).take(MOST_REASONS).collect();
    if reasons.is_empty() {
        reasons.extend(given_by(distant_reason).next());
    }
    reasons.extend(
        activity(chooser.evidence.activity(pick.person)).map(|text| Reason { kind: "activity", text }),
    );
    Suggestion {
        person: pick.person,
        score: candidate.map_or(0.0, |candidate| candidate.score),
        reasons,
        parts: SIGNALS.map(|(name, signal)| (name, part_of(signal))).into(),
        covers: chooser.record.files_known(pick.person).into_iter().collect(),
    }
}

fn part_in(signal: Signal) -> Option<Part> {
    [Part::Wrote, Part::Reviewed, Part::Landed].into_iter().find(|part| part.signal() == signal)
}

/// The most specific thing that a signal shows about this change.
fn near_reason(writer: &Writer, signal: Signal) -> Option<String> {
    let Some(part) = part_in(signal) else {
        return if signal == Signal::Blame { writer.lines(Part::Wrote) } else { writer.mandate() };
    };
    let by_commits = [Reach::Files, Reach::Directories, Reach::Author]
        .into_iter()
        .find_map(|reach| writer.commits(part, reach));
    by_commits.or_else(|| writer.lines(part).filter(|_| part != Part::Wrote))
}

fn distant_reason(writer: &Writer, signal: Signal) -> Option<String> {
    [Reach::Language, Reach::Anywhere].into_iter().find_map(|reach| writer.commits(part_in(signal)?, reach))
}

fn activity(activity: Activity) -> Option<String> {
    match activity {
        Activity::Idle(idle) if idle < 7 * DAY => Some("active this week".to_owned()),
        Activity::Idle(idle) => Some(format!("last active {}", ago(idle))),
        Activity::IdleOver(idle) if idle >= DAY => Some(format!("last active over {}", ago(idle))),
        _ => None,
    }
}

fn verb(part: Part) -> &'static str {
    match part {
        Part::Wrote => "made",
        Part::Reviewed => "reviewed",
        Part::Landed => "landed",
    }
}

struct Writer<'a> {
    chooser: &'a Chooser<'a>,
    dossier: &'a Dossier,
}

impl Writer<'_> {
    fn path(&self, file: usize) -> String {
        self.chooser.change.files[file].path.to_string()
    }

    fn of_choice(&self, pick: &Pick) -> Option<Reason> {
        let (kind, text) = match pick.why {
            Why::Score => return None,
            Why::Covers(place) if self.chooser.is_only_expert(pick.person, place) => {
                ("coverage", format!("the only active person who knows {}", self.chooser.place_name(place)))
            }
            Why::Covers(place) => ("coverage", format!("knows {}", self.chooser.place_name(place))),
            Why::SecondPairOfEyes => {
                ("spread", format!("a second pair of eyes: {}", self.commits(Part::Wrote, Reach::Language)?))
            }
            Why::Always(file) => ("always", format!("always asked for {}", self.path(file))),
            Why::Fallback(file) => ("fallback", format!("the fallback reviewer for {}", self.path(file))),
        };
        Some(Reason { kind, text })
    }

    fn mandate(&self) -> Option<String> {
        let strongest = self.dossier.mandates.iter().max_by(|a, b| a.strength.total_cmp(&b.strength))?;
        let files: BTreeSet<usize> =
            self.dossier.mandates.iter().flat_map(|mandate| mandate.files.iter().copied()).collect();
        Some(format!("listed for {} ({})", self.files(&files), strongest.source))
    }

    fn files(&self, files: &BTreeSet<usize>) -> String {
        match files.first() {
            Some(&only) if files.len() == 1 => self.path(only),
            _ => format!("{} of these files", files.len()),
        }
    }

    fn lines(&self, part: Part) -> Option<String> {
        let sum = |sole: bool| {
            let lines =
                self.dossier.lines.iter().filter(|lines| lines.part == part && lines.is_sole_credit == sole);
            lines.fold((0, 0), |(changed, nearby), lines| (changed + lines.changed, nearby + lines.nearby))
        };
        let (verb, (changed, nearby)) = match (part, sum(true)) {
            (Part::Wrote, (0, 0)) => ("co-wrote", sum(false)),
            (Part::Wrote, counts) => ("wrote", counts),
            (_, counts) => (verb(part), counts),
        };
        let all_changed: usize = self
            .chooser
            .change
            .files
            .iter()
            .filter(|file| file.skipped.is_none())
            .map(|file| file.removed_lines())
            .sum();
        match (changed, nearby) {
            (0, 0) => None,
            (0, _) => Some(format!("{verb} {} next to your change", count(nearby, "line"))),
            _ if all_changed == 1 => Some(format!("{verb} the 1 line you changed")),
            _ => Some(format!("{verb} {changed} of the {all_changed} lines you changed")),
        }
    }

    fn commits(&self, part: Part, reach: Reach) -> Option<String> {
        let record = self.chooser.record;
        let acts: Vec<&Act> =
            self.dossier.acts.iter().filter(|act| act.part == part && reach.of(act, record) > 0.0).collect();
        let relations = || acts.iter().map(|act| &record.relations[act.commit]);
        let (number, what) = match reach {
            _ if acts.is_empty() => return None,
            Reach::Files => (
                acts.len(),
                format!(
                    "to {}",
                    self.files(&relations().flat_map(|relation| relation.files.iter().copied()).collect())
                ),
            ),
            Reach::Directories => self.busiest_place(&acts)?,
            Reach::Language => self.busiest_language(&acts)?,
            Reach::Author if part == Part::Wrote => (acts.len(), "with you".to_owned()),
            Reach::Author => (acts.len(), "of yours".to_owned()),
            Reach::Anywhere => (acts.len(), "in this repository".to_owned()),
            Reach::SimilarPaths => return None,
        };
        Some(format!("{} {} {what}", verb(part), count(number, "recent change")))
    }

    fn busiest_language(&self, acts: &[&Act]) -> Option<(usize, String)> {
        let label = |path: &str| {
            path.rfind(['.', '/']).map_or(path, |cut| path[cut..].trim_start_matches('/')).to_owned()
        };
        let footprints = acts
            .iter()
            .filter_map(|act| self.chooser.evidence.found.log.commits[act.commit].footprint.as_ref());
        let languages = footprints.flat_map(|footprint| {
            let shared =
                footprint.paths().filter(|path| self.chooser.record.terrain.has_language(language_of(path)));
            shared.map(label).collect::<BTreeSet<_>>()
        });
        tally(languages)
            .into_iter()
            .max_by_key(|&(_, number)| number)
            .map(|(language, number)| (number, format!("to {language} files")))
    }

    /// The changed directory in which most of these acts were, or else the deepest one above it.
    fn busiest_place(&self, acts: &[&Act]) -> Option<(usize, String)> {
        let record = self.chooser.record;
        let places = &record.terrain.places;
        let relations = || acts.iter().map(|act| &record.relations[act.commit]);
        let directly = tally(relations().flat_map(|relation| relation.places_directly.iter().copied()));
        let below = tally(relations().flat_map(|relation| relation.places_below.iter().copied()));
        let busiest =
            directly.iter().max_by_key(|&(&place, &number)| (!places[place].path.is_empty(), number));
        let (&place, _) =
            busiest.or_else(|| below.iter().max_by_key(|&(&place, _)| places[place].path.len()))?;
        Some(match places[place].path.as_str() {
            "" => (*directly.get(&place)?, "in the top directory".to_owned()),
            path => (below[&place], format!("in {path}/")),
        })
    }
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}
