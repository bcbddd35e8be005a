//! What the examples of the SimplIQ Command Reference come to, by command. Those of a moving axis are among the drive's tests.

use super::terminal::terminal;
use super::{lines, program};

#[test]
fn settings_read_back_as_their_entries_work_them_out() {
    for (line, replies) in [
        ("MI=0xffff; MI; MI=48; MI=MI|2; MI", "ok, 65535, ok, ok, 50"),
        ("TM=0; QP[900]=TM; 0; tdif(QP[900]); TM", "ok, ok, 0, 2, 4000"),
        ("RC=0x400; RL=1; RR=2; BH=0x800; RC==1024", "ok, ok, ok, EC 69, 1"),
        ("RC=7; RL=2048; RL; RP[0]=1; RR=2", "ok, ok, 2048, ok, ok"),
        ("PP[2]=1; RS; PP[2]; PP[1]=1", "ok, ok, 2, ok"),
        // Pins that a small drive lacks can be set up all the same.
        ("IL[10]=8; IB[11]; OL[6]=3; OB[7]", "ok, 1, ok, 1"),
        ("MO=1; XM[1]; YM[2]; PA=350; PA=PA*2; PA", "ok, -1000000000, 1000000000, ok, ok, 700"),
        ("PY=70; YA[5]=1; YA[4]=2; PY; YA[4]=0; PY", "ok, ok, ok, 70, ok, 0"),
        // An input that is ignored, at its active level.
        ("IL[3]=4; IP; IL[3]=6; IP", "ok, 0, ok, 262148"),
    ] {
        terminal(None).expect(line, replies);
    }
}

#[test]
fn the_cases_of_the_error_list_have_their_numbers() {
    for (setup, line, number) in [
        ("", "QQ=4", 2),
        ("", "MC=3", 2),
        ("", "DV[8]", 3),
        ("UM=2; MO=1", "PA=40", 12),
        ("", "DC=", 18),
        ("MO=1", "JV=90000000", 21),
        ("UM=2; JV=0", "PX=50/JV", 22),
        ("", "ST=7", 23),
        ("MO=1; QT[2]=200; PV=1; BG", "PV=2", 25),
        ("VH[2]=900", "SP=901", 28),
        ("", "YA[4]=3", 41),
        ("UM=2; MO=1", "TC=1.5", 53),
        ("MO=1", "CA[25]=0", 57),
        ("", "PA=40", 58),
        ("", "gain[0]=2", 129),
        ("", "fix(1.5, 2.5)", 133),
        ("", "7*2+", 149),
        ("", "cos(1", 151),
        ("XM[1]=-300; XM[2]=300; MO=1", "PA=700", 166),
    ] {
        let mut terminal = terminal(Some("float gain\n##go\nexit"));
        terminal.notes_on(setup);
        terminal.expect(line, &format!("EC {number}"));
    }
}

#[test]
fn where_the_error_list_and_an_entry_disagree_the_entry_holds() {
    let mut terminal = terminal(None);
    terminal.expect("DV[6]; PX=2300", "0.0, ok");
    assert_eq!(terminal.notes_on("XM[1]=-500"), "");
    assert!(terminal.notes_on("XM[2]=500").contains("EC 73"));
    terminal.expect("PX; MO=1; JV=5; BG; PR=9; BG", "300, ok, ok, ok, ok, ok");
}

#[test]
fn cd_names_the_setting_that_keeps_the_motor_from_starting() {
    let mut terminal = terminal(None);
    let report = |status| {
        format!("\"Null Address=0 Failure Address=0 Called Handler=none Database Status: {status}\"")
    };
    terminal.expect("CD", &report("Database OK"));
    terminal.expect("CA[5]=3; MO=1; SV", "ok, EC 54, EC 54");
    terminal.expect("CD", &report("CA[4], error code=37"));
}

#[test]
fn a_parameter_can_count_a_loop_and_index_another() {
    lines("UI[9]=4\nfor UI[8]=2:3\nUF[UI[8]]=UI[8]*SP/UI[9]\nend", "").gives("UF[2]=12500.0; UF[3]=18750.0");
}

#[test]
fn an_offset_nulls_an_analog_input() {
    lines("AS[2]=AN[2]\nx=AN[2]", "analog = [{ number = 2, volts = 0.25 }]").gives("AS[2]=0.25; x=0.0");
}

#[test]
fn a_mask_keeps_back_only_the_routines_of_its_bits() {
    let text = "int seen\n##go\nMI=48; IL[1]=9; IL[2]=11; IL[3]=3\nwait 9\nexit
#@AUTO_RLS\nseen=seen+1\nreturn\n#@AUTO_FLS\nseen=seen+10\nreturn\n#@AUTO_STOP\nseen=seen+100\nreturn";
    let pins = [1, 2, 3].map(|pin| format!("{{ number = {pin}, at_ms = {pin}, level = 1 }}")).join(",");
    program(text, &format!("input = [{pins}]")).gives("seen=100");
}

#[test]
fn what_stays_out_takes_its_examples_and_says_so() {
    for (line, words) in [
        ("CA[18]=512000; CA[31]=8; CA[34]=6", "commutation"),
        ("EF[2]=3", "commutation"),
        ("FF[2]=2.5", "tuning"),
        ("TP[2]=0.5", "tuning"),
        ("ZP[4]=1", "tuning"),
        ("PK=0x10000400", "internal reports"),
        ("XP[1]", "power stage"),
        ("TI[1]", "power stage"),
        ("PP[15]=128", "link"),
        ("MP[6]=70", "CAN"),
    ] {
        assert!(terminal(None).notes_on(line).contains(words), "{line}");
    }
}
