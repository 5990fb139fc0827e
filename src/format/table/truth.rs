//! Yes and no, as people and spreadsheets write them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Column, Table};
use crate::error::{Result, quoted};
use crate::format::Warnings;
use crate::format::text::Line;

/// What a cell says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format) enum Answer {
    /// A program's word for true. Beside it, a blank is a value that is missing.
    True,
    /// A person's word for yes.
    Yes,
    Tick,
    /// It means yes beside blanks, and no beside ticks.
    Cross,
    No,
}

/// The words for each answer in lower case: spreadsheets' own in their main languages, and people's.
const WORDS: [(Answer, &str); 5] = [
    (
        Answer::True,
        "true t wahr vrai verdadero vero verdadeiro waar prawda pravda igaz sant sann sand tosi \
         doğru adevărat истина істина αληθες αληθές benar 真 참",
    ),
    (
        Answer::Yes,
        "1 1.0 1,0 1.00 1,00 yes y ja j oui sí si sì sim tak ano áno igen kyllä evet da да так ναι ya \
         是 はい 예 네 כן نعم",
    ),
    (Answer::Tick, "✓ ✔ ☑ ✅ √ ● ○ 〇 ◯"),
    (Answer::Cross, "x ｘ х × ✗ ✘ ☒"),
    (
        Answer::No,
        "0 0.0 0,0 0.00 0,00 false f no n falsch nein faux non falso não nao onwaar nee fałsz nie \
         nepravda ne hamis nem falskt usann falsk nej nei epätosi ei yanlış yanliş hayır hayir fals nu \
         ложь нет хибність ні ψευδες ψευδές όχι οχι salah tidak 否 假 いいえ 아니요 아니오 거짓 לא لا \
         ☐ ❌ - – —",
    ),
];

pub(in crate::format) fn answer(text: &str) -> Option<Answer> {
    static ANSWERS: LazyLock<FxHashMap<&str, Answer>> = LazyLock::new(|| {
        let of = |&(answer, words): &(Answer, &'static str)| {
            words.split(' ').map(move |word| (word, answer))
        };
        WORDS.iter().flat_map(of).collect()
    });
    // A variation selector asks for a mark to be shown as an emoji.
    let text = text.trim_end_matches('\u{fe0f}');
    ANSWERS.get(text).or_else(|| ANSWERS.get(text.to_lowercase().as_str())).copied()
}

impl Table {
    /// What each row says, and `None` where it is blank and that is not known to mean no.
    pub fn truths(&self, column: Column, warnings: &mut Warnings) -> Result<Vec<Option<bool>>> {
        let title = self.title(column);
        let read = |cell: Line| {
            let cause = || format!("{title} is {}", quoted(cell.text));
            answer(cell.text)
                .ok_or_else(|| cell.error(cause(), "write 1 or 0, yes or no, true or false"))
        };
        let answers = self.rows().map(|row| row.filled(column).map(read).transpose());
        let answers: Vec<Option<Answer>> = answers.collect::<Result<_>>()?;
        let has = |answer| answers.contains(&Some(answer));

        let is_cross_yes = !has(Answer::Tick);
        let is_worded = has(Answer::Yes) || has(Answer::True);
        let cross = answers.iter().position(|&answer| answer == Some(Answer::Cross));
        if let Some(cell) = cross.filter(|_| is_worded).map(|row| self.row(row).cell(column)) {
            let cause = format!("{title} is {}, which could be yes or no here", quoted(cell.text));
            return Err(cell.error(cause, "write it as the other rows do"));
        }
        let is_blank_no = self.headings[column].is_filled && !has(Answer::No) && !has(Answer::True);
        if is_blank_no && answers.contains(&None) {
            warnings.add(format!("a blank in {title} is read as no"), "fill it in if it is not");
        }
        let truth = |answer| match answer {
            Some(Answer::True | Answer::Yes | Answer::Tick) => Some(true),
            Some(Answer::Cross) => Some(is_cross_yes),
            Some(Answer::No) => Some(false),
            None => is_blank_no.then_some(false),
        };
        Ok(answers.iter().copied().map(truth).collect())
    }
}
