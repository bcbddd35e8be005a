//! The languages and dialects, and the rules in which they differ.
//!
//! Shared code asks for a rule by its meaning, or matches exhaustively. It never compares a language or a
//! dialect with another, so a new one is a new column here and cannot be taken for an old one.

pub(crate) mod keywords;

use std::fmt;

use crate::{SyntaxKind, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    MultiTech,
    /// An EHL program, bare or inside a Composer file.
    Elmo,
    /// Elmo command lines.
    ElmoBatch,
}

/// For a choice between the code or the wording of two vendors. It can be matched, and not compared.
#[derive(Clone, Copy, Debug)]
pub enum Vendor {
    MultiTech,
    Elmo,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    /// The SimplIQ family. This is the default.
    #[default]
    Simpliq,
    /// The HARmonica drive as its 2002 manual describes it.
    Harmonica,
    /// The Gold line.
    Gold,
}

/// Makes a method of each row, with a column for each variant.
macro_rules! rules {
    ($owner:ident $columns:tt $($(#[$doc:meta])* $rule:ident: $ty:ty = $($value:expr),+;)*) => {
        impl $owner {
            pub const ALL: [$owner; { use $owner::*; $columns.len() }] = { use $owner::*; $columns };

            pub const IDS: &[&str] = rules!(@ids $columns);

            pub fn from_id(id: &str) -> Option<$owner> {
                $owner::ALL.into_iter().find(|each| each.id() == id)
            }

            $($(#[$doc])* #[inline] pub const fn $rule(self) -> $ty { rules!(self $columns $($value),+) })*
        }
    };
    (@ids [$($column:ident),+]) => { &[$(Self::$column.id()),+] };
    ($self:ident [$($column:ident),+] $($value:expr),+) => { match $self { $(Self::$column => $value,)+ } };
}

rules! { Language [MultiTech, Elmo, ElmoBatch]
    id: &'static str = "mtscript", "elmo", "elmo-batch";
    vendor: Vendor = Vendor::MultiTech, Vendor::Elmo, Vendor::Elmo;
    /// In lower case.
    keywords: &'static [(&'static str, SyntaxKind)] = keywords::MULTITECH, keywords::ELMO, &[];
    /// Of keywords and names.
    ignores_case: bool = true, false, false;
    /// A name is short, starts with a letter and is no reserved word.
    restricts_names: bool = false, true, true;
    /// It runs on a drive, and can name the drive's commands.
    has_drive: bool = false, true, true;
    /// It is sent to a terminal statement by statement. It declares nothing, and each value is a reply.
    is_command_line: bool = false, false, true;
    /// A line end or a comma ends a statement, as `;` does.
    is_line_oriented: bool = false, true, true;
    /// A line has a greatest length, and `...` continues it.
    limits_lines: bool = false, true, false;
    longest_expression: Option<usize> = None, Some(512), Some(511);
    deepest_blocks: usize = limits::BLOCK_DEPTH, 100, 100;
    deepest_parentheses: usize = usize::MAX, 16, 16;
    /// The vendor has a number for each kind of syntax error.
    numbers_errors: bool = false, true, true;
    /// The vendor's compiler works out constants, and so refuses one that divides by zero.
    folds_constants: bool = false, true, false;
    has_directives: bool = false, true, false;
    has_star_comments: bool = false, true, true;
    has_strings: bool = true, false, false;
    has_arrays: bool = false, true, true;
    /// And `%`.
    has_bit_operators: bool = false, true, true;
    /// Any value can be stored in any variable, and a call without a result gives 0.
    converts_values: bool = false, true, true;
    /// A name alone as a statement can only be a call.
    calls_bare_names: bool = true, false, false;
    /// A label is written `##name`, stands outside every block, and may head code outside the procedures.
    has_global_labels: bool = false, true, true;
    /// Each kind of block has its own closer, the arms of a switch included. Else `end` and `return` close all.
    has_named_closers: bool = true, false, false;
    /// A loop is written `first:step:last`, and the sign of the step is its direction.
    has_colon_ranges: bool = false, true, true;
    /// A procedure is announced by FORWARD, before any call, and its definition does not repeat the signature.
    has_forward: bool = true, false, false;
    /// Results are variables that the header names, and not the value of a RETURN.
    has_named_outputs: bool = false, true, true;
    /// A procedure sees only the globals that it declares `global`.
    imports_globals: bool = false, true, false;
    /// The vendor says that variables start at 0.
    zeroes_variables: bool = false, true, true;
    /// Otherwise a host may start any routine.
    starts_at_main: bool = true, false, false;
    has_automatic_routines: bool = false, true, false;
    /// A project may declare built-ins of its own.
    has_configured_builtins: bool = true, false, false;
    /// The checker knows each value's type, a float is a 64-bit real, and integers wrap. Else the run decides.
    has_static_types: bool = true, false, false;
    has_var_parameters: bool = true, false, false;
    /// A `for` counts in secret, whatever the loop does to its variable.
    hides_loop_counter: bool = false, true, true;
    /// A line that loops for too long is an error.
    times_lines: bool = false, true, false;
    /// What a line or a pass of a loop takes on the device's clock.
    line_micros: u64 = 0, 100, 1000;
}

rules! { Dialect [Simpliq, Harmonica, Gold]
    id: &'static str = "simpliq", "harmonica", "gold";
    /// As Elmo writes it.
    title: &'static str = "SimplIQ", "HARmonica", "Gold";
    /// Directives, `try`, `continue` and the later built-ins.
    has_extensions: bool = true, false, true;
    /// A sum or a difference out of range is an error, and does not wrap.
    checks_overflow: bool = false, true, false;
    /// On a command line, a division of integers that leaves a remainder gives a float.
    keeps_fractions: bool = false, true, false;
    has_float_tdif: bool = false, true, false;
    /// A manual that we have gives the limits of its programs, such as the length of a name.
    has_known_limits: bool = true, true, false;
    /// `MS` falls to 0 at a steady speed too, and not only at a target position.
    settles_at_speed: bool = false, false, true;
    /// A write of a read-only command, or an index that is missing or not wanted, has a syntax error's number.
    numbers_misuse_as_syntax: bool = false, false, true;
    /// Of `MS`.
    highest_motion_status: i32 = 2, 2, 3;
}

impl Language {
    pub fn same_name(self, first: &str, second: &str) -> bool {
        if self.ignores_case() { first.eq_ignore_ascii_case(second) } else { first == second }
    }

    /// A keyword as messages write it.
    pub fn quote_keyword(self, text: &str) -> String {
        if self.ignores_case() { text.to_ascii_uppercase() } else { format!("`{text}`") }
    }

    pub fn keyword_text(self, kind: SyntaxKind) -> Option<&'static str> {
        self.keywords().iter().find(|(_, keyword)| *keyword == kind).map(|(text, _)| *text)
    }
}

impl Dialect {
    /// Every id in quotes, for a message that says what is allowed.
    pub fn choices() -> String {
        Dialect::ALL.map(|dialect| format!("\"{dialect}\"")).join(" or ")
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.id())
    }
}
