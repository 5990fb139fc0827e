//! What a label such as `Best tour:` or `Total cost =` says of the things that follow it.

/// What a label announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topic {
    /// One route follows, though it may run over several lines.
    Route,
    /// The solution follows, which may be several routes.
    Solution,
    /// Vertices or edges follow. They are the solution unless a route is named too.
    Vertices,
    /// The label only numbers a line, as `Step 3:` does.
    Counter,
    /// A cost follows.
    Cost,
    /// Something follows that is no part of a solution, such as a running time.
    Other,
    /// The label has none of the words that we know.
    Unknown,
}

/// The words that decide a topic, in lower case.
const KEYWORDS: [(Topic, &str); 6] = [
    (
        Topic::Route,
        "route tour path walk circuit cycle trip trail itinerary vehicle truck crew \
         ruta rota percorso tournée chemin weg rundreise",
    ),
    (
        Topic::Solution,
        "solution sol routes tours paths walks trips vehicles trucks order sequence permutation \
         perm rutas rotas touren routen lösung solución solução",
    ),
    (
        Topic::Vertices,
        "vertices vertex nodes node cities city visits visited stops customers ids id \
         edges arcs steps tasks",
    ),
    (Topic::Counter, "step stop leg move edge arc position"),
    (
        Topic::Cost,
        "cost costs length len distance dist objective obj value km miles \
         kosten länge distanz longueur coût distancia distância costo coste custo",
    ),
    (
        Topic::Other,
        "time times runtime elapsed seconds load loads demand demands capacity number num count \
         size dimension iteration iterations generation seed gap bound name instance file date \
         method algorithm status coordinates coords dtype eof end",
    ),
];

/// The words in front of a list or a figure.
#[derive(Clone, Debug)]
pub(super) struct Label {
    /// This is what it announces.
    pub topic: Topic,
    /// A cost under it is that of the whole solution, rather than of one route or of a first try.
    pub is_total: bool,
    /// Even a single number under it is a route, as under `Route B:` but not under `Best tour:`.
    pub is_surely_route: bool,
}

impl Label {
    /// The last keyword decides, as in "tour length" and "least cost tour", but not one after "of"
    /// or "for", as in "length of the tour".
    pub fn new(text: &str) -> Label {
        let words = lower_case_words(text);
        let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
        let mut phrases = words.split(|word| ["of", "for", "with", "in"].contains(&word.as_str()));
        let keyword =
            phrases.find_map(|phrase| phrase.iter().rev().find_map(|word| topic_of(word)));
        let is_numbered = text.contains(|c: char| c.is_ascii_digit());
        let topic = match keyword {
            Some(topic) => topic,
            None if has(&["total", "weight", "fitness"]) => Topic::Cost,
            None if words.is_empty() => Topic::Counter,
            None => Topic::Unknown,
        };
        let is_named = match &words[..] {
            [only] => only == "route",
            [first, ..] => ["route", "vehicle", "truck", "crew", "trip"].contains(&first.as_str()),
            [] => false,
        };
        Label {
            topic,
            is_total: has(&["total", "objective", "best", "final"]),
            is_surely_route: topic == Topic::Route && (is_numbered || is_named),
        }
    }

    /// Whether a list of the solution may follow.
    pub fn announces_list(&self) -> bool {
        matches!(self.topic, Topic::Route | Topic::Solution | Topic::Vertices)
    }
}

/// Whether a label heads one route, as `Route B` does and `Route cost` does not.
pub(in crate::format::solution) fn heads_route(label: &str) -> bool {
    !matches!(Label::new(label).topic, Topic::Solution | Topic::Cost | Topic::Other)
}

fn topic_of(word: &str) -> Option<Topic> {
    let entry = KEYWORDS.iter().find(|entry| entry.1.split(' ').any(|keyword| keyword == word));
    entry.map(|entry| entry.0)
}

/// The runs of letters, also those of `best_tour` and `bestTour`.
pub(super) fn lower_case_words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut was_lower_case = false;
    for character in text.chars() {
        if !character.is_alphabetic() || (was_lower_case && character.is_uppercase()) {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase().filter(|letter| letter.is_alphabetic()));
        was_lower_case = character.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}
