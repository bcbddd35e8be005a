//! Whole programs on a machine, after the applications that the Software Manual works through.

use super::{Status, lines, program};

const SWITCHES: &str = "axis = { index_every = 2000 }
input = [{ number = 1, between = [-9000, -4000] }, { number = 5, between = [2500, 3100] }]";

/// Finds the reverse limit, and leaves the axis settled there.
const TO_THE_LIMIT: &str = "MO=0; UM=5; IL[1]=9; IL[5]=17; MO=1
HM[3]=7; HM[4]=0; HM[5]=2; HM[1]=1; JV=-10000; BG
while (MS)
end";

#[test]
fn homing_goes_from_a_limit_to_the_home_switch_and_on_to_an_index_mark() {
    let rest = "HM[3]=1; HM[4]=2; HM[1]=1; JV=-JV; BG\nuntil (!HM[1])\nHM[3]=3; HM[4]=0; HM[5]=0; HM[1]=1\nuntil (!MS)";
    let outcome = lines(&format!("{TO_THE_LIMIT}\n{rest}"), SWITCHES);
    let axis = outcome.gives("PX=0; MS=0").axis.unwrap();
    assert_eq!((axis.position, axis.min, outcome.notes.len()), (4000, -4000, 0));
}

#[test]
fn homing_on_both_edges_finds_the_middle_of_a_switch() {
    let rest = "HM[3]=2; HM[1]=1; JV=-JV; BG\nuntil (!MS)\na = HM[7]\nHM[1]=1; JV=-JV; BG\nuntil (!MS)
HM[2] = (a + HM[7]) / 2 - 10000; HM[3]=0; HM[4]=2; HM[5]=1; HM[1]=1\nPA=10000; BG";
    let outcome = lines(&format!("{TO_THE_LIMIT}\n{rest}"), SWITCHES);
    assert_eq!(outcome.gives("PX=10000").axis.unwrap().position, 2800);
    assert!(outcome.notes[0].contains("subtracted"));
}

#[test]
fn a_cam_draws_on_each_item_that_a_belt_brings() {
    let text = "int items, far;
##START
UM=5; EM[2]=3; EM[4]=2000; ET[2]=600; ET[3]=0; EM[1]=1; RM=1; FR[3]=0; MO=1; PA=1000; BG
HY[3]=9; HY[4]=2; HY[1]=1
until (items == 2 && !MS)
exit
#@AUTO_I1
FR[3]=1
until (PY >= 2000)
far = PX
until (PY >= 4000)
FR[3]=0; PA=1000; BG; HY[1]=1; items = items + 1
return";
    let pulses = [(500, 1), (600, 0), (6000, 1)]
        .map(|(time, level)| format!("{{ number = 1, at_ms = {time}, level = {level} }}"));
    program(text, &format!("master = [{{ speed = 1000 }}]\ninput = [{}]", pulses.join(",")))
        .gives("far=1600; PX=1000");
}

#[test]
fn mo_waits_for_the_brake() {
    lines("OL[1]=4; BP[1]=300; BP[2]=200\nMO=1\na = OB[8]\nMO=0\nb = MO", "").gives("a=0; b=0").takes(500.5);
}

#[test]
fn a_wait_for_the_end_of_a_cyclic_table_is_stuck() {
    lines("UM=5; MO=1; QP[2]=10; MP[2]=3; PT=1; BG\nuntil (MS != 2)", "").ends(Status::Stuck, "cannot end");
}

#[test]
fn a_composer_file_says_that_its_parameters_are_not_used() {
    let text = "<Version>\n<end_Version>\n<UserProgram>\n<Program>\n##START\nexit\n<end_Program>\n<end_UserProgram>\n";
    assert!(program(text, "").notes[0].contains("parameters"));
}
