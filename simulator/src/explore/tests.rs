//! Searches: what they find, in which order, and that brute force finds no more.

use ninepin_syntax::{Dialect, Language};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use toml::de::DeTable;

use super::*;
use crate::run;
use crate::tests::analyse;

fn read(text: &str) -> Result<Scenario, Problem> {
    Scenario::read(text, DeTable::parse(text).unwrap())
}

fn search_with(threads: usize, script: &Analysis, scenario: &str) -> Exploration {
    let options = RunOptions { scenario: read(scenario).unwrap(), coverage: true, ..RunOptions::default() };
    Search { script, options: &options, diagnostics: &Actual::Nothing, threads, progress: &AtomicU64::new(0) }
        .run()
        .unwrap()
}

fn passes(script: &Analysis, scenario: Scenario) -> bool {
    let options = RunOptions { scenario, ..RunOptions::default() };
    let outcome = run(script, &options, &mut |_| {});
    outcome.broken_rules.is_empty()
        && options.scenario.judge(&outcome, script.language(), || Actual::Nothing).is_empty()
}

/// The failure in words, or else how the search ended. A failure must also fail as a plain run of its saved text.
fn verdict(script: &Analysis, found: &Exploration) -> String {
    match &found.finding {
        Finding::AllPassed => format!("{} passed", found.runs),
        Finding::Failed(failure) => {
            let plain = read(&failure.table.to_string()).unwrap();
            assert!(
                plain.choices.is_none() && plain == failure.scenario && !passes(script, plain),
                "{}\n{}",
                script.text(),
                failure.table
            );
            failure.story.join("; ")
        }
        Finding::CutShort(why) => why.clone(),
        Finding::Cancelled => "cancelled".to_owned(),
    }
}

/// With one thread and with several, which must agree.
fn search(text: &str, language: Language, scenario: &str) -> String {
    let script = analyse(text, language, Dialect::Simpliq);
    let [alone, together] = [1, 3].map(|threads| {
        let found = search_with(threads, &script, scenario);
        (verdict(&script, &found), found.runs, found.coverage, found.notes, found.unused)
    });
    assert_eq!(alone, together);
    alone.0
}

const RACE: &str = "int stopped
##START
    MO=0; UM=5; MO=1; AC=200000; DC=200000; SP=20000
    wait 53
    if (!stopped)
        PA=1000; BG
    end
    wait 200
exit
#@AUTO_I1
    ST
    stopped = 1
return
";
const STOP_HOLDS: &str = "rule = [{ after = '$pin[1]', within_ms = 5, always = '$speed == 0' }]";

fn free_stop(more: &str) -> String {
    format!(
        "{STOP_HOLDS}\ninput = [{{ number = 1, level = 1, at_ms = {{ min = 0.05, max = 300 }} }}]\n{more}"
    )
}

#[test]
fn a_window_one_statement_wide_is_found_and_told() {
    assert_eq!(search(RACE, Language::Elmo, &free_stop("")), "input 1 at 53.3 ms, between lines 5 and 6");
    assert!(
        search(&RACE.replace("stopped = 1\nreturn", "exit"), Language::Elmo, &free_stop(""))
            .ends_with(" passed")
    );
}

#[test]
fn a_search_is_complete_only_if_max_runs_suffices() {
    let (text, values) = ("##START\nUI[1]=1\n", "setup = { any = ['UI[2]=1', 'UI[2]=2', 'UI[2]=3'] }");
    assert_eq!(search(text, Language::Elmo, &format!("max_runs = 3\n{values}")), "3 passed");
    assert!(search(text, Language::Elmo, &format!("max_runs = 2\n{values}")).contains("cut short at 2 runs"));
    assert!(search(RACE, Language::Elmo, &free_stop("max_runs = 5")).contains("cut short at 5 runs"));
}

#[test]
fn the_fewest_optional_events_come_first() {
    let inputs = |rule: &str| {
        let input = |pin| format!("[[input]]\nnumber = {pin}\nlevel = 1\nat_ms = 5\noptional = true\n");
        search(
            "##START\nwait 10\n",
            Language::Elmo,
            &format!("[[rule]]\nnever = '{rule}'\n{}", [1, 2, 3].map(input).concat()),
        )
    };
    assert_eq!(inputs("($pin[1] && $pin[2]) || $pin[3]"), "input 3 happens");
    assert_eq!(inputs("$pin[2] && $pin[3]"), "input 2 happens; input 3 happens");
    assert_eq!(inputs("$pin[4]"), "8 passed");
}

#[test]
fn a_time_is_tried_around_what_an_earlier_choice_brought_about() {
    let text = "int busy, clash\n##START\nwait 50\nexit\n#@AUTO_I1\nwait 3\nbusy = IB[2]\nclash = IB[2] && !busy\nreturn\n";
    let input =
        |pin, min| format!("[[input]]\nnumber = {pin}\nlevel = 1\nat_ms = {{ min = {min}, max = 40 }}\n");
    let found =
        search(text, Language::Elmo, &format!("[[rule]]\nnever = 'clash'\n{}{}", input(2, 1), input(1, 7)));
    assert_eq!(found, "input 1 at 7 ms, during line 3; input 2 at 10.3 ms, between lines 8 and 9");
}

#[test]
fn a_race_is_found_through_a_fixed_delay() {
    let (free, filtered) = ("at_ms = { min = 1, max = 300 }", RACE.replace("SP=20000", "SP=20000; IF[1]=4"));
    let rule = "rule = [{ after = 'stopped', within_ms = 5, always = '$speed == 0' }]";
    let found = |text: &str, world: &str| search(text, Language::Elmo, &format!("{rule}\n{world}"));
    assert!(
        found(&filtered, &format!("input = [{{ number = 1, level = 1, {free} }}]"))
            .starts_with("input 1 at 48.8")
    );
    let relay = format!(
        "input = [{{ number = 3, level = 1, {free} }}, {{ number = 1, when = '$pin[3]', after_ms = 7 }}]"
    );
    assert!(found(RACE, &relay).starts_with("input 3 at 46.2"));
    assert!(found(&filtered, &relay).starts_with("input 3 at 41.8"));
    let host = format!(
        "host = [{{ {free}, after_ms = 2, send = 'UI[2]=7; UI[1]=1' }}]\ninput = [{{ number = 1, when = 'UI[1]' }}]"
    );
    assert!(found(RACE, &host).starts_with("host step 1 at 50."));
}

#[test]
fn the_worst_latency_is_tried() {
    let text = "int k\n##START\nfor k = 1:30\nUI[1]=k\nend\nexit\n#@AUTO_I1\nOB[1]=1\nreturn\n";
    let scenario = "input = [{ number = 1, level = 1, at_ms = { min = 1, max = 2 } }]\n[[rule]]\nafter = '$pin[1]'\neventually = 'OB[1]'";
    let found = |deadline: f64| search(text, Language::Elmo, &format!("{scenario}\nwithin_ms = {deadline}"));
    assert!(found(0.19).starts_with("input 1 at 1.001 ms") && found(0.2).ends_with("passed"));
}

#[test]
fn what_no_run_has_used_is_known_by_more_than_its_words() {
    let script = analyse("##START\nwait 5\n", Language::Elmo, Dialect::Simpliq);
    let unused = |world: &str| {
        search_with(2, &script, &format!("setup = {{ any = ['UI[1]=1', 'UI[1]=2'] }}\n{world}")).unused
    };
    let rule = |value| {
        format!("[[rule]]\nname = 'it never fails {value}'\nafter = 'UI[1] == {value}'\nalways = '1'\n")
    };
    assert_eq!(unused(&[1, 2].map(rule).concat()), [""; 0]);
    let host = unused(
        "host = [{ when = 'UI[1] == 2', send = 'PX' }, { when = 'UI[9]', send = 'VX', optional = true }]",
    );
    assert!(host.len() == 1 && host[0].starts_with("host step 2 (`VX`)"), "{host:?}");
    let late = unused("input = [{ number = 1, level = 1, at_ms = { min = 50, max = 90 } }]");
    assert_eq!(late, ["input 1 never came, as every run ended before its range"]);
}

#[test]
fn delays_are_free_too() {
    let text = "int early, late\n##START\nOB[1]=1\nwait 7\nearly = IB[1] + UI[1]\nlate = IB[1] + UI[1]\n";
    let (rule, delay) =
        ("rule = [{ finally = 'early == late' }]", "when = 'OB[1]', after_ms = { min = 0, max = 20 }");
    let input = search(text, Language::Elmo, &format!("{rule}\ninput = [{{ number = 1, {delay} }}]"));
    assert_eq!(input, "input 1 after 7.3 ms, at 7.4 ms, during line 6");
    let host = search(text, Language::Elmo, &format!("{rule}\nhost = [{{ send = 'UI[1]=1', {delay} }}]"));
    assert!(host.starts_with("host step 1 after 7.2 ms"), "{host}");
}

#[test]
fn times_in_the_setup_and_at_the_start_are_tried() {
    let scenario = "setup = 'UI[1]=IB[1]; UI[2]=IB[1]'\ninput = [{ number = 1, level = 1, at_ms = { min = 0, max = 30 } }]";
    let found = |rule: &str| {
        search("##START\nwait 5\n", Language::Elmo, &format!("{scenario}\nrule = [{{ finally = '{rule}' }}]"))
    };
    assert_eq!([found("UI[1] == UI[2]"), found("!UI[1]")], ["input 1 at 2 ms", "input 1 at 0 ms"]);
}

const DIALLER: &str = r#"integer tries;
proc main;
    while !getdcd && tries < 3 do
        tries = tries + 1;
        transmit("ATDT1^M");
        if !waitfor("CONNECT", 30) then hangup; endif
    endwhile
    if tries == 3 then exit(1); endif
    thislayerup;
endproc"#;

#[test]
fn a_dial_that_repeats_is_chosen_afresh() {
    let scenario = "modem.dial = [{ any = ['BUSY', 'NO CARRIER', 'CONNECT'] }]\nrule = [{ finally = '$ppp == $carrier' }]\nexpect.status = 'finished'";
    assert_eq!(
        search(DIALLER, Language::MultiTech, scenario),
        r#"dial 1 is "BUSY"; dial 2 is "BUSY"; dial 3 is "CONNECT""#
    );
    assert_eq!(search(&DIALLER.replace("tries == 3", "!getdcd"), Language::MultiTech, scenario), "15 passed");
    assert!(
        search(&DIALLER.replace("tries < 3", "1").replace("tries == 3", "0"), Language::MultiTech, scenario)
            .contains("dials over 64 times")
    );
}

#[test]
fn the_line_has_free_times() {
    let text = r#"integer ok; proc main; transmit("ATD1^M"); waitfor("CONNECT", 9); wait(1); rxflush; ok = waitfor("login", 5); endproc"#;
    let found = |world: &str| search(text, Language::MultiTech, &format!("expect.variables.ok = 1\n{world}"));
    assert_eq!(
        found("remote = [{ send = 'login', after_ms = { min = 1001, max = 6000, step = 1000 } }]"),
        "7 passed"
    );
    assert!(
        found("remote = [{ send = 'login', after_ms = { min = 1001, max = 7000, step = 1000 } }]")
            .starts_with("far-end step 1 too late")
    );
    let prompt = "remote = [{ send = 'login', after_ms = 2000 }]";
    assert!(
        found(&format!("{prompt}\nmodem.dial_ms = {{ min = 500, max = 20000, step = 5000 }}"))
            .starts_with("each dial after")
    );
    for kind in ["silent", "carrier-lost"] {
        let fault = |min| {
            found(&format!(
                "{prompt}\nfault = [{{ kind = '{kind}', at_ms = {{ min = {min}, max = 9000, step = 5000 }} }}]"
            ))
        };
        assert!(
            fault(2500).starts_with(&format!("the {kind} fault at 2500 ms"))
                && fault(2501).ends_with("passed"),
            "{kind}"
        );
    }
}

#[test]
fn coverage_adds_up_and_only_what_no_run_used_is_noted() {
    let script = analyse("##START\nif (UI[1])\nOB[1]=1\nend\n", Language::Elmo, Dialect::Simpliq);
    let rules =
        "rule = [{ after = 'OB[1]', always = '1' }, { name = 'idle', after = 'OB[2]', always = '1' }]";
    let found =
        search_with(2, &script, &format!("setup = {{ any = ['UI[1]=0', 'UI[1]=1', 'UI[1]=2'] }}\n{rules}"));
    assert_eq!(Vec::from_iter(found.coverage.unwrap()), [(2, 3), (3, 2)]);
    assert_eq!(found.unused, ["the rule \"idle\" never applied, so it shows nothing"]);
}

#[test]
fn other_commands_take_the_lowest_and_first() {
    let open = read(
        "entry = { any = ['a', 'b'] }\ninput = [{ number = 1, level = 1, at_ms = { min = 5, max = 9 } }, { number = 2, level = 1, optional = true }]",
    );
    let plain =
        read("entry = 'a'\ninput = [{ number = 1, level = 1, at_ms = 5, optional = false }]").unwrap();
    assert_eq!(Scenario { choices: None, ..open.unwrap() }, plain);
}

#[test]
fn a_mistake_in_any_alternative_is_an_error_at_its_place() {
    for (text, place, words) in [
        ("modem.dial = [{ any = ['BUSY', 5] }]", "5", "a result in quotes"),
        ("max_time = { any = [] }", "{ any = [] }", "alternatives are written"),
        ("call = [{ at_ms = { min = 9, max = 1 } }]", "{ min = 9, max = 1 }", "`min` is above `max`"),
        ("call = [{ at_ms = { min = 9 } }]", "{ min = 9 }", "needs a `max`"),
        (
            "call = [{ at_ms = { min = 0, max = 1, step = 0 } }]",
            "{ min = 0, max = 1, step = 0 }",
            "at least 0.001",
        ),
        ("axis.start = { min = 0, max = 9 }", "{ min = 0, max = 9 }", "needs a `step`"),
        ("call = [{ optional = 1 }]", "1", "`true` or `false`"),
        ("call = [{ optional = true, ring = 1 }]", "ring", "unknown field"),
        ("script = { any = ['a', 'b'] }", "'a'", "cannot be left open"),
    ] {
        let problem = read(text).unwrap_err();
        assert!(
            &text[problem.span.clone()] == place && problem.message.contains(words),
            "{text}: {problem:?}"
        );
    }
}

/// Two guarded moves among other statements, and a routine that may or may not make the guard safe.
fn planted_race() -> impl Strategy<Value = String> {
    let filler = || {
        prop::collection::vec(
            prop::sample::select(vec![
                "n = n + 1",
                "wait 2",
                "n = 0; n = 1",
                "until (MS != 2)",
                "for k = 1:2\nn = k\nend",
            ]),
            0..4,
        )
    };
    let guards = [
        "if (!stopped)\nPR=20\nBG\nend",
        "if (!stopped); PR=20; BG; end",
        "MI=128\nif (!stopped)\nPR=20; BG\nend\nMI=0",
        "n = stopped\nwait 1\nif (!n); PR=20; BG; end",
        "if (!stopped); PR=20; BG; end",
    ];
    let guard = move || prop::sample::select(guards.to_vec());
    let routine =
        prop::sample::select(vec!["ST\nstopped = 1\nreturn", "stopped = 1\nwait 1\nST\nreturn", "ST\nexit"]);
    (filler(), guard(), filler(), guard(), routine).prop_map(|(before, first, between, second, routine)| {
        let main = [&before[..], &[first], &between, &[second]].concat().join("\n");
        format!("int stopped, n, k\n##START\nMO=0; UM=5; MO=1; SP=4000\n{main}\nwait 8\nexit\n#@AUTO_I1\n{routine}\n")
    })
}

#[test]
fn a_search_finds_every_race_that_brute_force_does_and_each_replays() {
    let (mut runner, mut counts) = (TestRunner::deterministic(), [0; 2]);
    let scenario = |time: &str| {
        format!(
            "rule = [{{ after = '$pin[1]', within_ms = 2, always = '$speed == 0' }}]\ninput = [{{ number = 1, level = 1, at_ms = {time} }}]"
        )
    };
    for _ in 0..30 {
        let script = analyse(
            &planted_race().new_tree(&mut runner).unwrap().current(),
            Language::Elmo,
            Dialect::Simpliq,
        );
        let brute_force = (1..=250)
            .all(|tenths| passes(&script, read(&scenario(&(f64::from(tenths) / 10.0).to_string())).unwrap()));
        let found = search_with(2, &script, &scenario("{ min = 0.1, max = 25 }"));
        assert!(brute_force || matches!(found.finding, Finding::Failed(_)), "{}", script.text());
        counts[usize::from(verdict(&script, &found).ends_with(" passed"))] += 1;
    }
    assert!(counts.iter().all(|count| *count >= 5), "{counts:?}");
}

#[test]
fn every_failure_with_several_choices_replays_as_a_plain_run() {
    let (mut runner, mut failures) = (TestRunner::deterministic(), 0);
    let worlds = (
        0..5,
        0..12,
        0..3,
        prop::sample::select(vec![
            "stopped && n == 1 && $pin[2]",
            "UI[1] && MS == 2 && $pin[1]",
            "$pin[1] && $pin[2] && PX > 15",
            "stopped && !$pin[2] && UI[1]",
        ]),
    );
    for _ in 0..40 {
        let script = analyse(
            &planted_race().new_tree(&mut runner).unwrap().current(),
            Language::Elmo,
            Dialect::Simpliq,
        );
        let (first, second, setup, never) = worlds.new_tree(&mut runner).unwrap().current();
        let scenario = format!(
            "max_runs = 400\nsetup = '{}'\nrule = [{{ never = '{never}' }}]
            input = [{{ number = 1, level = 1, at_ms = {{ min = {first}, max = 14 }} }}, {{ number = 2, when = 'PX > 3', after_ms = {{ min = {first}, max = 9 }} }}]
            host = [{{ send = 'UI[1]=1; UI[1]=0', at_ms = {{ min = {second}, max = 15 }}, optional = true }}]",
            "UI[2]=1;".repeat(setup as usize)
        );
        let found = search_with(2, &script, &scenario);
        verdict(&script, &found);
        failures += usize::from(matches!(found.finding, Finding::Failed(_)));
    }
    assert!(failures >= 10, "{failures}");
}
