//! From bytes to characters: Unicode's encodings, and the code pages of older programs.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result, quoted};
use crate::format::Warnings;

// The upper halves of the two code pages of DOS that spreadsheets and dBASE files still use.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// A way to turn bytes into characters.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::format) enum CodePage {
    /// One of the WHATWG's Encoding Standard.
    Standard(&'static Encoding),
    /// ASCII, and these 128 characters above it.
    Dos(&'static str),
}

impl CodePage {
    /// The one that `--encoding` names.
    pub fn chosen(name: Option<&str>) -> Result<Option<CodePage>> {
        let Some(name) = name else { return Ok(None) };
        let cause = || format!("the encoding {} is not known", quoted(name));
        let unknown = || Error::usage(cause(), "give one such as utf-8, windows-1250 or shift_jis");
        CodePage::named(name).map(Some).ok_or_else(unknown)
    }

    /// Takes the standard's labels, Python's names and Windows's numbers.
    pub fn named(name: &str) -> Option<CodePage> {
        let name = name.trim().to_lowercase();
        let plain = name.replace(['-', '_', ' '], "");
        let prefixes = ["cp", "windows", "ansi", "oem", "ibm", "iso"];
        let number = prefixes.iter().find_map(|prefix| plain.strip_prefix(prefix));
        let label = match number.unwrap_or(&plain) {
            "437" => return Some(CodePage::Dos(CP437)),
            "850" => return Some(CodePage::Dos(CP850)),
            "65001" | "utf8sig" => "utf-8".to_owned(),
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            "macroman" => "macintosh".to_owned(),
            part if part.starts_with("8859") => format!("iso{part}"),
            number => format!("windows-{number}"),
        };
        let labels = [label, name.replace('_', "-"), name, plain];
        let found =
            labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        found.map(CodePage::Standard)
    }

    /// The likeliest for text that may be in any.
    pub fn guess(bytes: &[u8], warnings: &mut Warnings) -> CodePage {
        /// With fewer bytes beyond ASCII, the Latin code pages cannot be told apart.
        const EVIDENCE: usize = 24;
        /// The detector is shown about so many bytes.
        const SAMPLE: usize = 1 << 16;
        if std::str::from_utf8(bytes).is_ok() {
            return CodePage::Standard(UTF_8);
        }
        let mut sample = Vec::new();
        let words = bytes.split_inclusive(|&byte| byte <= b' ').filter(|word| !word.is_ascii());
        for word in words {
            sample.extend(word.iter().take(SAMPLE));
            if sample.len() >= SAMPLE {
                break;
            }
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, sample.len() < SAMPLE);
        let detected = detector.guess(None, Utf8Detection::Deny);
        let is_scant = sample.iter().filter(|byte| !byte.is_ascii()).count() < EVIDENCE;
        let is_western = is_mostly_utf8(&sample) || (is_scant && looks_western(&sample));
        let (chosen, rival) = match detected {
            _ if detected == WINDOWS_1252 => (detected, "windows-1250"),
            _ if is_western => (WINDOWS_1252, detected.name()),
            _ => (detected, WINDOWS_1252.name()),
        };
        warnings.add_guessed_encoding(chosen.name(), rival);
        CodePage::Standard(chosen)
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            // Rows that were pasted together may be in UTF-8 and in Windows-1252 by turns.
            CodePage::Standard(encoding) if encoding == WINDOWS_1252 && !bytes.is_ascii() => {
                let mut text = String::with_capacity(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    text += chunk.valid();
                    text += &encoding.decode_without_bom_handling(chunk.invalid()).0;
                }
                text.into()
            }
            CodePage::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0,
            CodePage::Dos(upper_half) => {
                let character = |&byte: &u8| match byte.checked_sub(128) {
                    Some(offset) => upper_half.chars().nth(offset.into()).expect("it has 128"),
                    None => char::from(byte),
                };
                bytes.iter().map(character).collect::<String>().into()
            }
        }
    }
}

/// A file tells its encoding by a byte-order mark, or by being UTF-8 or UTF-16. Otherwise it is in
/// the code page that the user chose, or in the likeliest.
pub(in crate::format) fn decode(
    bytes: Vec<u8>,
    chosen: Option<CodePage>,
    warnings: &mut Warnings,
) -> String {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or_else(|| bare_utf16(&bytes)) {
        return encoding.decode(&bytes).0.into_owned();
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if chosen.is_none_or(|page| page == CodePage::Standard(UTF_8)) => return text,
        Ok(text) if !text.is_ascii() => {
            warnings.add("the text is UTF-8, and is read as that", "leave out --encoding");
            return text;
        }
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let text = chosen.unwrap_or_else(|| CodePage::guess(&bytes, warnings)).decode(&bytes);
    if chosen.is_some() && text.contains(char::REPLACEMENT_CHARACTER) {
        warnings.add("some bytes are no characters in this encoding", "check --encoding");
    }
    text.into_owned()
}

/// UTF-16 without a mark shows in the zero halves of its first characters.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// In other encodings, few bytes beyond ASCII happen to make characters of UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid
}

/// Whether, in Windows-1252, accents stand singly or in pairs, and no odd sign touches a letter.
fn looks_western(bytes: &[u8]) -> bool {
    let text: Vec<char> = WINDOWS_1252.decode_without_bom_handling(bytes).0.chars().collect();
    let is_odd = |character: char| {
        "³¹¥¯¼¾Ÿ".contains(character) || ('\u{80}'..='\u{9f}').contains(&character)
    };
    let has_run = text.windows(3).any(|run| run.iter().all(|character| !character.is_ascii()));
    !has_run && !text.windows(2).any(|pair| is_odd(pair[0]) && pair[1].is_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_pages_are_told_from_a_few_names() {
        let samples = [
            ("windows-1252", "from,to\nPeña,Crème\nØstergade,Praça São João\n"),
            ("windows-1252", "from,to\nCafé,2\n"),
            ("windows-1250", "from,to\nPlac Zamkowy,Długa\nŁąkowa,Świętokrzyska\n"),
            ("windows-1251", "from,to\nВокзал,Школа\n"),
            ("windows-1253", "from,to\nΟδός Ερμού,Πλατεία Συντάγματος\n"),
            ("shift_jis", "from,to\n東京駅,さくら通り\n"),
            ("gbk", "from,to\n人民广场,南京东路\n中山公园,火车站\n"),
            ("euc-kr", "from,to\n서울역,시청 앞\n"),
        ];
        for (label, text) in samples {
            let bytes = Encoding::for_label(label.as_bytes()).unwrap().encode(text).0;
            let mut warnings = Warnings::default();
            assert_eq!(decode(bytes.into(), None, &mut warnings), text);
            assert!(warnings.take()[0].contains("--encoding"));
        }
    }

    #[test]
    fn code_pages_go_by_their_usual_names() {
        let named = |name, bytes| CodePage::named(name).map(|page| page.decode(bytes).into_owned());
        for name in ["1251", "CP1251", "ANSI 1251", "windows_1251"] {
            assert_eq!(named(name, b"\xc4"), Some("Д".to_owned()), "{name}");
        }
        for name in ["latin-1", "88591", "ISO-8859-1"] {
            assert_eq!(named(name, b"\xe9"), Some("é".to_owned()), "{name}");
        }
        assert_eq!(named("cp850", b"\x82\xff"), Some("é\u{a0}".to_owned()));
        assert_eq!(named("cp437", b"\xe1\xff"), Some("ß\u{a0}".to_owned()));
        assert_eq!(named("klingon", b""), None);
    }
}
