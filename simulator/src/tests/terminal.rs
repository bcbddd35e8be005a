//! A host's command lines against a drive with a loaded program.

use std::sync::Arc;

use ninepin_syntax::elmo::command_line::split_expressions;
use ninepin_syntax::{Dialect, Language};

use super::analyse;
use crate::{Event, EventKind, Reply, SECOND, Terminal};

const PROGRAM: &str = "int count, go, v[3]; float gain;
#@AUTOEXEC
while 1
    count = count + 1
    wait 100
end
##GATE
until (go)
count = -1
exit
function set(float value, int n)
    global float gain
    gain = value / n
return";

pub(super) fn terminal(program: Option<&str>) -> Terminal {
    let program = program.map(|text| analyse(text, Language::Elmo, Dialect::Simpliq));
    Terminal::new(program.as_ref(), Arc::default(), &Default::default()).unwrap()
}

impl Terminal {
    /// Values as they are, `ok` for none, and `EC n` for a failure.
    #[track_caller]
    pub(super) fn expect(&mut self, line: &str, expected: &str) {
        let show = |reply: Reply| match reply.result {
            Ok(value) => value.map_or("ok".to_owned(), |value| value.to_string()),
            Err(error) => format!("EC {}", error.vendor_code.unwrap()),
        };
        assert_eq!(Vec::from_iter(self.send(line, &mut |_| {}).into_iter().map(show)).join(", "), expected);
    }

    /// What the run is told as it takes a line that has no fault.
    #[track_caller]
    pub(super) fn notes_on(&mut self, line: &str) -> String {
        let mut notes = String::new();
        let mut hear = |event: &Event| notes.extend((event.kind == EventKind::Note).then_some(&*event.text));
        self.send(line, &mut hear).into_iter().for_each(|reply| _ = reply.result.unwrap());
        self.advance_to(self.now(), &mut hear);
        notes
    }

    pub(super) fn pass(&mut self, seconds: u64) {
        self.advance_to(self.now() + seconds * SECOND, &mut |_| {});
    }
}

#[test]
fn it_goes_on_after_a_failure_and_sets_ec() {
    terminal(None).expect("1/0; EC; 2", "EC 22, 22, 2");
}

#[test]
fn faults_in_the_text_have_their_numbers() {
    let too_long = format!("{}1", "1+".repeat(300));
    let too_deep = format!("{}1{}", "(".repeat(17), ")".repeat(17));
    for (line, number) in [
        ("ZZ", 2),
        ("VX=1", 2),
        ("UI[99]", 3),
        ("A*=3", 5),
        ("SP=", 18),
        ("2147483648", 19),
        ("BG=1", 23),
        ("1 $ 2", 24),
        ("SP[1]", 129),
        ("sin(1, 2)", 133),
        (&too_deep, 146),
        ("1 +", 149),
        (&too_long, 150),
        ("(1", 151),
        ("1.5e20", 162),
    ] {
        terminal(None).expect(line, &format!("EC {number}"));
    }
}

#[test]
fn time_passes_between_lines() {
    let mut terminal = terminal(None);
    terminal.expect("UM=5; MO=1; SP=1000; PA=500; BG; MS; a=PX", "ok, ok, ok, ok, ok, 2, ok");
    terminal.pass(5);
    terminal.expect("PX; MS; a < 5", "500, 0, 1");
    assert_eq!(terminal.now(), 5 * SECOND + 10_000);
}

#[test]
fn a_program_runs_halts_resumes_and_is_killed() {
    let mut terminal = terminal(Some(PROGRAM));
    terminal.expect("PS; count; XC", "-1, 0, EC 30");
    terminal.power_on(&mut |_| {});
    terminal.pass(1);
    terminal.expect("count; PS; XQ##GATE; HP; PS", "10, 1, EC 82, ok, 0");
    terminal.pass(9);
    terminal.expect("count; XC; count; MO=1; XC; KL; MO; PS", "11, ok, 12, ok, EC 161, ok, 0, 0");
    terminal.pass(1);
    terminal.expect("count; XC; count; PS", "12, ok, 13, 1");
}

#[test]
fn without_a_running_program_kl_and_hp_do_nothing() {
    terminal(None).expect("MO=1; KL; KL=0; HP; MO; XC; XQ##a", "ok, ok, ok, ok, 1, EC 47, EC 47");
}

#[test]
fn xq_needs_its_marks_and_without_a_name_starts_at_the_top() {
    let text =
        "int n\nfunction f();\n##first\nn = 1\nexit\n#@AUTOEXEC\nn = 2\nexit\nfunction f\n##inner\nreturn";
    terminal(Some(text)).expect("XQ; XQ##; n; XQ##inner", "EC 19, ok, 1, EC 134");
    terminal(Some("function f\nreturn\n##late\nexit")).expect("XQ##; XQ##late", "EC 42, ok");
}

#[test]
fn xq_clears_the_last_error_and_keeps_the_mask() {
    let text = "##bad\nBG\nwait 100\nexit\n##good\nexit\n#@AUTO_PERR\nreturn";
    let mut terminal = terminal(Some(text));
    terminal.expect("XQ##bad; PrgErr(0); SR >> 29; HP", "ok, 58, 1, ok");
    terminal.expect("XQ##good; PrgErr(0); SR >> 29; MI", "ok, 0, 0, 32767");
}

#[test]
fn only_the_program_itself_may_save_while_it_runs() {
    let mut terminal = terminal(Some("int n\n##go\nSV\nn = 1\nwait 5000"));
    terminal.expect("XQ##go", "ok");
    terminal.pass(1);
    terminal.expect("n; SV; HP; SV", "1, EC 82, ok, ok");
}

#[test]
fn autoexec_in_lower_case_starts_at_power_on() {
    let mut terminal = terminal(Some("int n\n##other\nexit\nfunction autoexec\nglobal int n\nn = 7\nreturn"));
    terminal.power_on(&mut |_| {});
    terminal.expect("n", "7");
}

#[test]
fn xq_passes_arguments() {
    let mut terminal = terminal(Some(PROGRAM));
    terminal.expect("XQ##set(5, 1.6); gain; PS", "ok, 2.5, -1");
    terminal.expect("XQ##set(1); XQ##nowhere; v[2]=2.7; v[2]; v[count+3]", "EC 133, EC 42, ok, 3, EC 3");
}

#[test]
fn a_command_can_end_an_until() {
    let mut terminal = terminal(Some(PROGRAM));
    terminal.expect("XQ##GATE", "ok");
    terminal.pass(3600);
    terminal.expect("PS; count; go=1; 0; count; PS", "1, 0, ok, 0, -1, -1");
}

#[test]
fn a_program_s_failure_is_an_event() {
    let (mut terminal, mut events) = (terminal(Some(PROGRAM)), Vec::new());
    terminal.send("XQ##set(1, 0); 0", &mut |event| events.push(event.text.clone()));
    assert_eq!(
        events[1..],
        ["line 13: division by zero (division-by-zero, EC 22)", "the program ends with that error"]
    );
}

#[test]
fn short_advances_lose_no_time() {
    let mut terminal = terminal(Some("int n\n#@AUTOEXEC\nwhile 1\nn = n + 1\nend"));
    terminal.power_on(&mut |_| {});
    (1..=300).for_each(|slice| terminal.advance_to(slice * 30, &mut |_| {}));
    terminal.expect("n", "50");
}

#[test]
fn lines_split_into_expressions() {
    let line = " a=1 ;; XOR(1,2),b[1,;é ** c; d\r\ne";
    let pieces = Vec::from_iter(split_expressions(line).into_iter().map(|range| &line[range]));
    assert_eq!(pieces, ["a=1", "XOR(1,2)", "b[1,", "é", "e"]);
    let line = "db##BP=40,2; XQ##a,1";
    let pieces = Vec::from_iter(split_expressions(line).into_iter().map(|range| &line[range]));
    assert_eq!(pieces, ["db##BP=40,2", "XQ##a", "1"]);
}
