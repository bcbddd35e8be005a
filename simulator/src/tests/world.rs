//! A world that answers back: inputs that follow conditions, a host, and parameters.

use ninepin_analysis::Analysis;
use ninepin_syntax::{Dialect, Language};

use super::{Status, analyse, in_scenario, lines, program, statements};
use crate::scenario::assignments;
use crate::{MILLISECOND, Terminal, Value, run};

#[test]
fn an_input_follows_its_condition_with_both_edges_delayed() {
    let cylinder = "input = [{ number = 2, when = 'OB[1]', after_ms = 80 }, { number = 3, when = '!OB[1]', after_ms = 5 }]";
    let outcome = lines(
        "a = IB[3]\nOB[1]=1\nuntil (IB[2])\nb = TM / 1000\nOB[1]=0\nuntil (!IB[2])\nc = TM / 1000",
        cylinder,
    );
    outcome.gives("a=1; b=80; c=160");
}

#[test]
fn a_condition_on_the_axis_ends_a_wait_that_nothing_else_would() {
    let jog = "MO=1; JV=1000; BG\nuntil (IB[1])\na = PX; ST";
    lines(jog, "input = [{ number = 1, when = '$position >= 50000' }]").gives("a=50000");
    lines("until (IB[1])", "input = [{ number = 1, when = 'a' }]").ends(Status::Stuck, "cannot end");
}

#[test]
fn a_host_writes_and_reads_while_the_program_runs() {
    let host = "host = [{ when = 'UI[2] == 1', after_ms = 30, send = 'UI[1]=21; UI[2]' }, { at_ms = 100, send = 'a' }]";
    let outcome = lines("UI[2]=1\nuntil (UI[1] != 0)\na = UI[1] * 2", host);
    outcome.gives("a=42").takes(100.0);
    assert_eq!(outcome.results, Some(vec![Value::Int(1), Value::Int(42)]));
}

#[test]
fn a_program_with_no_entry_point_waits_for_the_host() {
    let functions = "int sum\nfunction add(int n)\nglobal int sum\nwait 10\nsum = sum + n\nreturn\n";
    let host = "host = [{ send = 'XQ##add(5)' }, { when = 'sum == 5', after_ms = 1, send = 'XQ##add(7)' }]";
    program(functions, host).gives("sum=12");
}

#[test]
fn a_refusal_of_the_host_fails_the_run() {
    let outcome = lines("wait 50", "host = [{ at_ms = 10, send = 'UI[1]=1; BG' }]");
    outcome.fails_with_ec(58).ends(Status::Error, "the scenario's host, `BG`").takes(11.0);
    assert_eq!(outcome.error.unwrap().line, None);
}

#[test]
fn a_step_that_is_never_played_gets_a_note() {
    let unused =
        |more: &str| lines("wait 5", &format!("host = [{{ when = 'a', send = 'ST'{more} }}]")).unused;
    assert_eq!(unused(""), ["host step 1 (`ST`) was never played, as `a` did not come true in its turn"]);
    assert_eq!(unused(", may_skip = true"), [""; 0]);
    assert_eq!(statements("wait(1);", "remote = [{ send = 'hello' }]").unused.len(), 1);
}

#[test]
fn an_input_that_can_start_no_routine_gets_a_note() {
    let notes = |scenario: &str| lines("wait 5\nexit\n#@AUTO_I1\nreturn", scenario).notes.join("\n");
    assert!(notes("input = [{ number = 1, level = 1 }]").contains("AUTO_I1 is already active"));
    let pulse = "input = [{ number = 1, level = 1, at_ms = 0.5 }, { number = 1, level = 0, at_ms = 0.7 }]";
    assert!(notes(&format!("setup = 'UI[1]=1'\n{pulse}")).contains("input 1 changes during `setup`"));
    assert_eq!(notes(pulse), "");
}

fn parameters(text: &str) -> Result<Vec<crate::scenario::Assignment>, String> {
    assignments(&Analysis::new(text, Language::ElmoBatch, Default::default()))
        .map_err(|found| text[found.range].trim().to_owned())
}

#[test]
fn parameters_take_no_time_and_come_in_any_order() {
    let script = analyse("int a, b\n##START\na = VL[3]; b = SP\n", Language::Elmo, Dialect::Simpliq);
    let mut options = in_scenario("");
    options.scenario.assignments =
        parameters("VH[3]=-100 ** above VL[3]\nSP=1; VL[3]=-200\nSP=1200+34").unwrap();
    run(&script, &options, &mut |_| {}).gives("a=-200; b=1234").takes(0.1);
    for line in ["BG", "MO=1", "PX", "SP=AC"] {
        assert_eq!(parameters(&format!("AC=5000\n{line}")), Err(line.to_owned()));
    }
}

#[test]
fn a_terminal_plays_the_same_world() {
    let scenario = in_scenario("input = [{ number = 2, when = 'OB[1]', after_ms = 80 }]\nhost = [{ at_ms = 5, send = 'BG; OB[1]=1' }]").scenario;
    let mut terminal = Terminal::new(None, Default::default(), &scenario).unwrap();
    let read =
        |terminal: &mut Terminal, name: &str| terminal.send(name, &mut |_| {})[0].result.clone().unwrap();
    terminal.advance_to(84 * MILLISECOND, &mut |_| {});
    assert_eq!(
        [read(&mut terminal, "IB[2]"), read(&mut terminal, "IB[2]")],
        [Some(Value::Int(0)), Some(Value::Int(1))]
    );
    terminal.set_pin(3, true, &mut |_| {});
    assert_eq!(read(&mut terminal, "IB[3]"), Some(Value::Int(1)));
}

#[test]
fn endless_arguments_of_an_entry_point_are_refused() {
    let text =
        "proc spin: integer; while 1 do endwhile endproc\nproc f(integer n); endproc\nproc main; endproc";
    super::script(text, "entry = 'f(spin)'").ends(Status::Error, "does not end");
}

#[test]
fn a_load_that_coasts_for_ever_does_not_keep_the_run_going() {
    let rotary = "axis.revolution = 4000\nload.acceleration_per_amp = 100000\ninput = [{ number = 1, between = [100, 200] }]";
    let outcome = lines("UM=5; MO=1; AC=100000; JV=1000; BG\nwait 50\nMO=0", rotary);
    outcome.gives("VX=1000").takes(50.3);
}

#[test]
fn a_cyclic_table_can_be_told_to_end() {
    let table = "UM=5; MO=1; QP[2]=1000; QP[3]=2000; QP[4]=1000; MP[2]=4; MP[3]=1; MP[4]=100; PT=1; BG";
    lines(&format!("{table}\nwait 200\nMP[3]=0\nuntil (MS == 0)"), "").gives("MS=0; VX=0");
}

#[test]
fn a_target_that_awaits_its_begin_outlasts_a_new_ratio() {
    lines("UM=5; RM=1; PY=3000; MO=1; PA=-3000; BG\nuntil (MS == 0)\nPA=1000; FR[3]=2; a = PA", "")
        .gives("a=1000");
}

#[test]
fn the_parameters_are_in_the_flash() {
    let script = analyse("SP=5; LD; a = SP\n", Language::ElmoBatch, Dialect::Simpliq);
    let mut options = in_scenario("");
    options.scenario.assignments = parameters("SP=1234; UM=2; RM=1").unwrap();
    assert!(run(&script, &options, &mut |_| {}).gives("a=1234").gaps[0].contains("automatic start"));
}

#[test]
fn a_drive_that_wakes_up_enabled_on_an_analog_command_starts_by_itself() {
    let script = analyse("int a\n##go\nwait 20\na = MO", Language::Elmo, Dialect::Simpliq);
    for (settings, expected) in [("IL[1]=1; RM=1", "a=1"), ("IL[1]=0; RM=1", "a=0"), ("IL[1]=1", "a=0")] {
        let mut options = in_scenario("");
        options.scenario.assignments = parameters(&format!("UM=2; {settings}")).unwrap();
        assert_eq!(run(&script, &options, &mut |_| {}).gives(expected).gaps.len(), 0);
    }
}
