//! What chapters 4 to 9 of the SimplIQ Software Manual say that code gives. The numbers are its sections.

use ninepin_syntax::Language;

use super::terminal::terminal;
use super::{Value, lines, program, run_text, script};

#[test]
fn expressions_on_a_command_line() {
    for (section, text, replies) in [
        ("4.1", "PX=9; PX-4; (1.2+6)/2", "[5, 3.6]"),
        ("4.2.1", "0x80000000; 0x20; 7/2; 7/2.0; 1.5e3", "[-2147483648, 32, 3, 3.5, 1500.0]"),
        ("4.2.2", "a=7.0; b=2; a/b/2; a/(b/2)", "[1.75, 7.0]"),
        ("4.2.3", "2+0x10; 2+1.0; 2147483647+10", "[18, 3.0, -2147483639]"),
        ("4.2.3", "200000*100000; 6.9&3.4; -0x80000000", "[20000000000.0, 2, 2147483647]"),
        ("4.2.4", "2.5*2; 9%4; ~5; ~5.2; 0x8|3.1; 4<<3; 32>>3", "[5.0, 1, -6, -6, 11, 32, 4]"),
        ("4.2.4", "2==2; 2!=2; 2>2; 2>=2; 1<2; 3<=2", "[1, 0, 0, 1, 1, 0]"),
        ("4.2.4", "0.3&&4; 0&&4; 0||3; 0||0; !7; !0", "[1, 0, 1, 0, 0, 1]"),
        (
            "4.2.5",
            "abs(0x80000000); sqrt(-9); sign(-0.5); sign(0); real(7)/2",
            "[2147483647, 0.0, -1, 0, 3.5]",
        ),
        (
            "4.2.5",
            "fix(-2.8); rnd(-2.8); rnd(2.4); fix(1e15); rnd(-1e15)",
            "[-2, -3, 2, 2147483647, -2147483648]",
        ),
        ("4.2.4", "!0.002; !-0.9; !1.5; -2.5; -(-6); -3+3; 9-11; 6/1.5", "[1, 1, 0, -2.5, 6, 0, -2, 4.0]"),
        ("4.2.6.1", "IP|6; OP=IP|6; OP", "[6, 6]"),
        ("4.2.6.2", "UF[1]=16777217; UF[1]", "[16777216.0]"),
        ("4.2.6.4", "AC=abs(-3000); SP=SP+sin(1.57); AC; SP", "[3000, 25001]"),
        ("4.2.6.5", "QP[5]=TM; 0; TM-QP[5]; QP[6]=tick(0); QP[6]-tick(0)", "[0, 2000, -1000]"),
        ("4.2.6.1", "SP=3000; AC=200000; SP*2/5+AC", "[201200]"),
        ("4.2.6.2", "AC=20000.7; AC; KV[10]=3e10; KV[10]; UF[1]=3; UF[1]", "[20001, 2147483647, 3.0]"),
        ("5.4.7", "emit(3); emit(2); EMCY(5)+0", "[1, 0, 0]"),
    ] {
        let outcome = run_text(text, Language::ElmoBatch, "");
        assert_eq!(Value::Array(outcome.results.unwrap()).to_string(), replies, "{section}");
    }
}

#[test]
fn clocks() {
    lines("a = tick(1000); wait 20; b = tock(a); a = TM; wait 5; c = tdif(a)", "").gives("b=20; c=5");
    lines("a = 32001\nb = tick(a)", "").fails_with_ec(21);
}

#[test]
fn numbers_in_a_program() {
    lines("x = 3000000000; a = XOR(170, 75); b = 2 * ...\n4", "").gives("x=3000000000.0; a=225; b=8");
}

#[test]
fn loops_and_choices() {
    lines("for k = 0:6\na = a + 1\nend", "").gives("a=7");
    lines("b = 3\nfor k = 1:b\nb = 9; a = a + 1\nend", "").gives("a=3");
    lines("for k = 1:a:5\nend", "").fails_with_ec(167);
    lines("for k = 1:5\nif k == 2\ncontinue\nelseif k == 4\nbreak\nend\na = a + k\nend", "").gives("a=4");
    lines("b = 2\nswitch b\ncase 2\na = 1\ncase b\na = 2\notherwise\na = 3\nend", "").gives("a=1");
    lines("try\na = 1; b = 1 / c; a = 2\ncatch\nk = 5\nend", "").gives("a=1; k=5");
}

#[test]
fn functions() {
    let functions = "exit\nfunction none\nreturn
function [float p, float q] = two()\np = nargout + 0.25; q = 7.6\nreturn
function product()\nglobal int v[]\nv[2] = v[2] * v[1]; v[1] = v[1] - 1\nif (v[1] > 1) product(); end\nreturn";
    lines(&format!("a = none() + 4; [x] = two(); [y, b] = two()\n{functions}"), "")
        .gives("a=4; x=1.25; y=2.25; b=8");
    lines(&format!("v[1] = 4; v[2] = 1; product()\n{functions}"), "").gives("v=[0, 1, 24, 0]");
}

#[test]
fn a_drive_starts_at_autoexec_in_either_spelling_and_a_router_at_main() {
    for name in ["AUTOEXEC", "autoexec"] {
        program(&format!("##first\nUI[1] = 1\nexit\nfunction {name}()\nUI[1] = 2\nreturn"), "")
            .gives("UI[1]=2");
    }
    script("integer a; proc autoexec; a = 1; endproc proc main; a = 2; endproc", "").gives("a=2");
}

/// Input 1 is high from 10 to 30 ms, and input 2 from 20 to 40 ms.
const OVERLAP: &str = "input = [{ number = 1, at_ms = 10, level = 1 }, { number = 2, at_ms = 20, level = 1 },
    { number = 1, at_ms = 30, level = 0 }, { number = 2, at_ms = 40, level = 0 }]";

#[test]
fn a_fraction_is_true_and_so_is_its_negation() {
    let outcome = lines("x = 0.5\nif !x\na = 1\nend\nif x && 1\nb = 1\nend\nwhile !(x * 4)\nend", "");
    outcome.gives("a=1; b=1");
}

#[test]
fn a_host_reads_and_writes_the_globals_of_a_program() {
    terminal(Some("int parts, row[2]\nfloat mean\n##go\nexit"))
        .expect("parts=3; row[1]=5; mean=parts*row[1]+cos(row[0]); mean; Mean", "ok, ok, ok, 16.0, EC 2");
}

#[test]
fn a_host_is_not_heard_in_the_middle_of_a_line() {
    let mut busy = terminal(Some("int a\n##go\na = 1; a = 2; a = 0\na = 3; a = 0\ngoto ##go"));
    busy.expect("XQ##go; a; a; a; a; a; a", "ok, 0, 0, 0, 0, 0, 0");
    let mut waiting = terminal(Some("int a\n##go\na = 1; wait 900; a = 0"));
    waiting.expect("XQ##go; a; TM", "ok, 1, 3000");
}

#[test]
fn a_loop_on_one_line_shuts_the_host_out_until_it_times_out() {
    let text = "int go\n##hold\nwhile (!go) end";
    let mut deaf = terminal(Some(text));
    deaf.expect("XQ##hold; go=1; PrgErr(0); PS; TM/100000", "ok, ok, 96, -1, 30");
    let host = "host = [{ at_ms = 50, send = 'go=1' }]";
    program(text, host).fails_with_ec(96);
    program("int go\n##hold\nwhile (!go)\nend", host).gives("go=1");

    // A line that could wait does not time out, and the host gets its turn all the same.
    terminal(Some("int go\n##hold\nwhile (1) if (go) wait 1; end; end")).expect("XQ##hold; PS", "ok, 1");
}

#[test]
fn the_inputs_choose_a_branch() {
    let by_switch = "switch (IP & 3)\ncase 1\na = 10\ncase 2\na = 20\notherwise\na = 30\nend";
    let by_if = "if (IB[2])\nb = 2\nelseif (IB[1])\nb = 1\nelse\nb = 9\nend";
    let by_goto = "if (IB[1])\ngoto ##HIGH\nelse\ngoto ##LOW\nend\n##HIGH\nc = 5\n##LOW\nc = c + 1";
    for (time, expected) in
        [(1, "a=30; b=9; c=1"), (11, "a=10; b=1; c=6"), (21, "a=30; b=2; c=6"), (31, "a=20; b=2; c=1")]
    {
        lines(&format!("wait {time}\n{by_switch}\n{by_if}\n{by_goto}"), OVERLAP).gives(expected);
    }
}

#[test]
fn the_inputs_end_a_loop_or_a_wait() {
    for (text, expected) in [
        ("until (IB[1])\nwhile (IB[1])\nOB[2]=1\nend", "a=30; OP=2"),
        ("until (IB[2])\nwhile (IB[2])\nif (!IB[1])\nbreak\nend\nend", "a=30; OP=0"),
        ("MO=1; JV=100000; BG\nuntil ((PX >= 2250) & IB[2])", "a=25; OP=0"),
        ("MO=1; PA=25; BG\nuntil (MS == 0)\nwait (15)", "a=38; OP=0"),
        ("try\nfor k=1:3\nif k == 2\ncontinue\nend\nwait 4\nend\ncatch\nend", "a=9; OP=0"),
    ] {
        lines(&format!("{text}\na = TM / 1000"), OVERLAP).gives(expected);
    }
}

#[test]
fn a_loop_fills_only_the_elements_that_it_counts() {
    program("float level[4]; int k\n##go\nfor k=1:2\nlevel[k]=1.25\nend", "")
        .gives("level=[0.0, 1.25, 1.25, 0.0]");
}

#[test]
fn a_function_sees_a_global_only_if_it_asks_and_works_out_only_what_is_taken() {
    let functions = "function [int low, int high] = bounds()\nglobal int v[]; global int c\nint a
a = a + 1; low = v[0] + a\nif (nargout > 1)\nc = c + 1; high = v[3]\nend\nreturn";
    lines(&format!("v[0] = 2; v[3] = 8; a = 50\n[k] = bounds()\n[k, b] = bounds()\n{functions}"), "")
        .gives("a=50; k=3; b=8; c=1");
}

#[test]
fn a_routine_that_resets_never_goes_back_to_what_it_interrupted() {
    let text = "##NEXT\na = a + 1\nif (a == 1)\nwork()\nb = 1\nend\nexit
#@AUTO_I1\nreset NEXT\nfunction work()\nwait 50\nreturn";
    lines(text, OVERLAP).gives("a=2; b=0");
}

#[test]
fn a_routine_is_held_off_until_the_program_is_ready() {
    let pulses = [(5, 1), (6, 0), (50, 1)]
        .map(|(time, level)| format!("{{ number = 3, at_ms = {time}, level = {level} }}"));
    lines(
        "MI=512\nwait 20\nMI=0\nwait 40\nexit\n#@AUTO_I3\na = a + 1; b = TM / 1000\nreturn",
        &format!("input = [{}]", pulses.join(",")),
    )
    .gives("a=1; b=50");
}

#[test]
fn macros_give_their_values() {
    let text = "#define ROWS 6\n#define SPARE ROWS +2\n#define LATER n+4\n#undef ROWS
#if SPARE > 9\n#define SIZE 3\n#elseif SPARE > 7\n#define SIZE 2\n#else\n#define SIZE 1\n#endif
#ifndef ROWS\n#define ROWS 5\n#endif\nint n, row[SIZE]\n##go\n#ifdef ROWS\nn = ROWS\n#endif\nrow[0] = SPARE * 2; row[1] = LATER * 2";
    program(text, "").gives("row=[16, 13]");
}

#[test]
fn a_halt_leaves_the_axis_running_and_the_wait_with_it() {
    let mut terminal = terminal(Some(
        "##swing\nUM=2; MO=1; JV=300\n##again\nBG\nwait 2000\nJV=-JV\ngoto ##again\n##rest\nST",
    ));
    terminal.expect("XQ##swing; HP", "ok, ok");
    terminal.pass(60);
    terminal.expect("VX; XC; VX", "300, ok, -300");
    terminal.expect("XQ##rest; HP; XQ##rest; VX", "EC 82, ok, ok, 0");
}

#[test]
fn what_stays_out_takes_its_examples_and_says_so() {
    let debugger = "MS PS[0] ES[0] BP=40 BP=40,3 BC=40 BC GO GO[0] SO[0] SI[0] SU[0] GS[0]=2,5 ST[0]=2,9";
    let debugger = Vec::from_iter(debugger.split(' ').map(|operand| format!("DB##{operand}")));
    let others = [
        ("5.4.7", "EMCY(9)", "CAN"),
        ("5.4.7", "emit(4)", "CAN"),
        ("6.5.2", "LP[3]; LP[4]", "downloads"),
        ("6.5.3", "CP; LP[1]=200; DL##00ff1234; CC=77", "downloads"),
        ("6.5.4", "LP[1]=200; LP[2]=50; LS", "downloads"),
        ("7.2.1", "TP[6]=1; TW[34]=0; CA[20]=0; MO=1", "commutation"),
        ("7.3", "TS=70; WI[7]", "internal reports"),
        ("7.4.5", "RV[2]=17; RC=2; RR=2; 0; RR=0", "a signal that is not simulated"),
        ("8.2", "WS[20]; WS[21]", "internal reports"),
        ("8.3", "CA[1]=0; CA[7]=12.5; CA[16]=0; CA[18]=8000; CA[19]=4; CA[25]=0; MO=1", "commutation"),
        ("8.4", "CA[15]=-2; CA[20]=0; CA[24]=4; CA[26]=50; CA[27]=3; MO=1", "commutation"),
        ("9.2", "XP[4]=28900; KP[1]=2; KI[1]=300", "tuning"),
        ("10.4", "FF[1]=0.5", "tuning"),
        ("10.2.2", "KV[88]=100", "tuning"),
        ("11.1.6.4", "MP[5]=55", "CAN"),
        ("11.2.4", "EM[6]=10", "CAN"),
    ];
    for (section, line, words) in debugger.iter().map(|line| ("6.7", &**line, "debugger")).chain(others) {
        assert!(terminal(None).notes_on(line).contains(words), "{section}: {line}");
    }
}
