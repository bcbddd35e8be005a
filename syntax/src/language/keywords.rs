//! The keywords of each language. They are told from names with a hash table that is built at compile time.

use super::Language;
use crate::SyntaxKind::{self, *};

pub const MULTITECH: &[(&str, SyntaxKind)] = &[
    ("proc", ProcKeyword),
    ("endproc", EndprocKeyword),
    ("forward", ForwardKeyword),
    ("var", VarKeyword),
    ("integer", IntegerKeyword),
    ("string", StringKeyword),
    ("if", IfKeyword),
    ("then", ThenKeyword),
    ("else", ElseKeyword),
    ("endif", EndifKeyword),
    ("for", ForKeyword),
    ("while", WhileKeyword),
    ("do", DoKeyword),
    ("endwhile", EndwhileKeyword),
    ("to", ToKeyword),
    ("downto", DowntoKeyword),
    ("step", StepKeyword),
    ("endfor", EndforKeyword),
    ("switch", SwitchKeyword),
    ("case", CaseKeyword),
    ("default", DefaultKeyword),
    ("endcase", EndcaseKeyword),
    ("endswitch", EndswitchKeyword),
    ("goto", GotoKeyword),
    ("return", ReturnKeyword),
];

pub const ELMO: &[(&str, SyntaxKind)] = &[
    ("int", IntegerKeyword),
    ("float", FloatKeyword),
    ("if", IfKeyword),
    ("elseif", ElseifKeyword),
    ("else", ElseKeyword),
    ("for", ForKeyword),
    ("while", WhileKeyword),
    ("switch", SwitchKeyword),
    ("case", CaseKeyword),
    ("otherwise", DefaultKeyword),
    ("break", BreakKeyword),
    ("continue", ContinueKeyword),
    ("end", EndKeyword),
    ("return", ReturnKeyword),
    ("function", ProcKeyword),
    ("global", GlobalKeyword),
    ("exit", ExitKeyword),
    ("reset", ResetKeyword),
    ("wait", WaitKeyword),
    ("until", UntilKeyword),
    ("goto", GotoKeyword),
    ("try", TryKeyword),
    ("catch", CatchKeyword),
    ("nargout", NargoutKeyword),
];

/// Far more than there are keywords, so that most names meet an empty slot.
const SLOTS: usize = 128;

type Table = [Option<(&'static str, SyntaxKind)>; SLOTS];

static MULTITECH_TABLE: Table = table(MULTITECH);
static ELMO_TABLE: Table = table(ELMO);

/// The word is not empty.
#[inline]
pub fn lookup(language: Language, word: &[u8]) -> Option<SyntaxKind> {
    let table = match language {
        Language::MultiTech => &MULTITECH_TABLE,
        Language::Elmo => &ELMO_TABLE,
        Language::ElmoBatch => return None,
    };
    // Keywords are all letters, and nothing else in a word turns into one by this bit.
    let case_bit = if language.ignores_case() { b'a' - b'A' } else { 0 };
    let is_word = |keyword: &str| {
        keyword.len() == word.len()
            && keyword.bytes().zip(word).all(|(letter, byte)| letter == byte | case_bit)
    };
    let mut candidates = (first_slot(word)..).map_while(|slot| table[slot % SLOTS]);
    let found = candidates.find(|(keyword, _)| is_word(keyword));
    found.map(|(_, kind)| kind)
}

const fn table(mut keywords: &[(&'static str, SyntaxKind)]) -> Table {
    let mut table: Table = [None; SLOTS];
    while let [keyword, rest @ ..] = keywords {
        let mut slot = first_slot(keyword.0.as_bytes());
        while table[slot % SLOTS].is_some() {
            slot += 1;
        }
        (table[slot % SLOTS], keywords) = (Some(*keyword), rest);
    }
    table
}

/// The low five bits of a letter are the same in either case.
const fn first_slot(word: &[u8]) -> usize {
    (word[0] % 32) as usize * 11 + (word[word.len() - 1] % 32) as usize * 3 + word.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_keyword_is_found_and_nothing_like_it() {
        for language in Language::ALL {
            for (keyword, kind) in language.keywords() {
                let find = |word: &str| lookup(language, word.as_bytes());
                assert_eq!(find(keyword), Some(*kind));
                assert_eq!(
                    find(&keyword.to_ascii_uppercase()),
                    Some(*kind).filter(|_| language.ignores_case())
                );
                assert_eq!([find(&keyword.repeat(2)), find(&format!("{keyword}_"))], [None, None]);
            }
        }
    }
}
