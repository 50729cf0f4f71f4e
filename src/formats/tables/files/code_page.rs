//! Which code page a text is in. A table has too few words for the detector alone to choose well among them all.

use std::collections::HashSet;

use encoding_rs::{EUC_KR, Encoding, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

/// The detector is slow, and certain long before this many bytes.
const DETECTION_BYTES: usize = 1 << 20;
const TELLING_WORDS: usize = 8;

/// The letters beyond ASCII of the languages that each code page serves.
const WESTERN: [&str; 7] = ["äöüßé", "àâæçéèêëîïôœùûü", "áéíóúñüºª", "àèéìòù", "áàâãçéêíóôõúºª", "æøåé", "åäöéü"];
const CENTRAL: [&str; 6] = ["áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"];

pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(64);
    let sample = &bytes[start..bytes.len().min(start + DETECTION_BYTES)];
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let favouring = |region: Option<&[u8]>| detector.guess(region, chardetng::Utf8Detection::Deny);
    // Latin accents stand among ASCII letters, and words of other scripts are runs of high bytes.
    let words = sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).filter(|word| !word.is_ascii());
    let (mixed, mut foreign): (Vec<_>, Vec<_>) = words.partition(|word| word.iter().any(u8::is_ascii));
    foreign.retain(|word| word.len() > 1);
    let cyrillic = foreign.iter().filter(|word| is_word(WINDOWS_1251, word)).count();
    let unbiased = favouring(None);
    if !unbiased.is_single_byte()
        && 4 * cyrillic <= 3 * foreign.len()
        && !fits(WINDOWS_1252, &WESTERN, &mixed, &foreign)
    {
        // A few Chinese words can pass for Korean syllables.
        let is_telling = unbiased != EUC_KR || foreign.iter().collect::<HashSet<_>>().len() >= TELLING_WORDS;
        return if is_telling { unbiased } else { favouring(Some(b"cn")) };
    }
    if foreign.len() > mixed.len() {
        let chinese = favouring(Some(b"cn"));
        let guess = favouring(Some(b"ru"));
        match () {
            () if 2 * cyrillic <= foreign.len() && !chinese.is_single_byte() => return chinese,
            () if cyrillic > 0 => return if guess == WINDOWS_1252 { WINDOWS_1251 } else { guess },
            () => {}
        }
    }
    let is_western = |word: &&[u8]| fits(WINDOWS_1252, &WESTERN, &[word], &[]);
    let is_central = fits(WINDOWS_1250, &CENTRAL, &mixed, &[]) && !mixed.iter().all(is_western);
    let has_symbols = mixed.iter().any(|word| word.len() > 3 && !is_word(WINDOWS_1252, word));
    if is_central && (has_symbols || favouring(Some(b"cz")) == WINDOWS_1250) {
        WINDOWS_1250
    } else {
        favouring(Some(b"de"))
    }
}

/// Only letters, in lower case, in upper case or with a capital. Text in the wrong code page is seldom so.
fn is_word(encoding: &'static Encoding, word: &[u8]) -> bool {
    let text = encoding.decode_without_bom_handling(word).0;
    let rest = || text.chars().skip(1);
    text.chars().all(char::is_alphabetic) && (rest().all(char::is_lowercase) || text.chars().all(char::is_uppercase))
}

/// Whether one language has all the letters of these words. Units such as m³ belong to any.
fn fits(encoding: &'static Encoding, languages: &[&str], mixed: &[&[u8]], foreign: &[&[u8]]) -> bool {
    let words = mixed.iter().chain(foreign).filter(|word| word.len() > 3 || !word.ends_with(b"\xb3"));
    let text: String = words.map(|word| encoding.decode_without_bom_handling(word).0.to_lowercase()).collect();
    languages.iter().any(|letters| text.chars().all(|letter| letter.is_ascii() || letters.contains(letter)))
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, GBK, SHIFT_JIS};

    use super::*;

    #[test]
    fn a_few_ids_tell_the_code_page() {
        let samples = [
            (
                WINDOWS_1252,
                "Säge Fräse; Pièce Ébavurage; Fundición Piñón; Bøjning Høvl; Søren Crème; m³; Ø20 90°; Größe",
            ),
            (WINDOWS_1250, "Ozubené Řezání Vrtačka; Příruba Svařování; Wałek Piła; Łożysko Gięcie; Šroub Lůžko Pec"),
            (WINDOWS_1251, "Вал Пила; ВАЛ ПИЛА; Шестерня Токарный ЧПУ; ось фреза"),
            (GBK, "轴承 铣床; 外壳 钻床 装配; 订单 焊接 喷漆; 齿轮箱 加工中心; 主轴 热处理"),
            (SHIFT_JIS, "シャフト 旋盤 フライス; 歯車 研削盤 組立"),
            (EUC_KR, "기어 선반 조립 용접 도장 검사 포장 절단"),
            (BIG5, "齒輪 車床 磨床 組裝"),
        ];
        let mut misread = Vec::new();
        for (encoding, ids) in
            samples.into_iter().flat_map(|(encoding, all)| all.split("; ").map(move |ids| (encoding, ids)))
        {
            let text = format!("Order,Machine\n{}\n", ids.replace(' ', ",10,"));
            let bytes = encoding.encode(&text).0;
            if guess(&bytes).decode_without_bom_handling(&bytes).0 != text {
                misread.push((ids, guess(&bytes).name()));
            }
        }
        assert_eq!(misread, []);
    }
}
