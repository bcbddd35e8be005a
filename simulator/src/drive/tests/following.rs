//! The external reference: the master, the follower, cams and the analog input.

use super::*;

const MASTER: &str = "master = [{ speed = 1000 }]";
const CAM: &str = "ET[1]=100; ET[2]=300; ET[3]=900; ET[4]=700; EM[2]=4; EM[4]=1000; EM[7]=500";

#[test]
fn the_master_turns_py_as_ya_says() {
    let scenario = "master = [{ speed = 1000 }, { at_ms = 300, speed = -50 }]";
    for (commands, readings) in [
        ("", [290, -50]),
        ("YA[5]=1", [-290, 50]),
        ("YM[1]=0; YM[2]=200; PY=5", [95, -50]),
        ("YA[4]=4", [0, 0]),
    ] {
        assert_eq!(drive(scenario, commands).at(500).get_all(["PY", "VY"]), readings, "{commands}");
    }
}

#[test]
fn a_follower_ignores_the_wraps_of_py_and_takes_a_new_ratio_without_a_jump() {
    let mut drive = drive(MASTER, "UM=5; YM[1]=0; YM[2]=500; RM=1; MO=1");
    assert_eq!(drive.at(1200).get_all(["PY", "DV[6]", "PX", "MS"]), [200, 1200, 1200, 0]);
    drive.send("FR[3]=2");
    assert_eq!(drive.at(1300).get_all(["PX", "VX", "DV[6]", "DV[7]"]), [1400, 2000, 1400, 0]);
    drive.send("FR[2]=5; HY[1]=1");
    assert_eq!(drive.at(1400).get_all(["PX", "DV[6]", "DV[7]"]), [1600, 200, 1400]);
}

#[test]
fn the_motor_starts_without_a_jump() {
    for (commands, software, end) in [("RM=0", 1000, 0), ("RM=1; PY=3000", -2000, 3000)] {
        let mut drive = drive("", &format!("UM=5; PX=1000; {commands}; MO=1"));
        assert_eq!(drive.at(9).get_all(["PX", "DV[7]", "PA"]), [1000, software, software]);
        drive.send("PA=0; BG");
        assert_eq!(drive.at(900).get("PX"), end);
    }
}

#[test]
fn a_software_motion_rides_on_the_follower_and_st_leaves_that_running() {
    let mut drive = drive(
        MASTER,
        &format!("UM=5; RM=1; MO=1; {}", super::tables::pvt(&[[0, 0, 200], [500, 0, 200]], false)),
    );
    assert_eq!(drive.at(100).get("PX"), 100 + 250);
    drive.send("ST");
    assert_eq!(drive.at(300).get_all(["PX", "VX"]), [300 + 250, 1000]);
}

#[test]
fn homing_the_master_leaves_the_motion_alone_and_lets_a_move_set_the_phase() {
    let scenario = format!("{MASTER}\ninput = [{{ number = 1, at_ms = 700, level = 1 }}]");
    let mut drive = drive(&scenario, "UM=5; FR[3]=2; RM=1; MO=1; HY[3]=9; HY[4]=2; HY[1]=1");
    assert_eq!(drive.at(800).get_all(["PY", "PX", "HY[7]", "HY[8]"]), [100, 1600, 700, 1400]);
    assert_eq!(drive.take_triggers() & 0x4000, 0x4000);
    drive.send("PA=0; BG");
    assert_eq!(drive.at(2000).get_all(["PY", "PX"]), [1300, 2600]);
}

#[test]
fn a_linear_cam_holds_its_ends() {
    let mut drive = drive(MASTER, &format!("UM=5; {CAM}; EM[3]=200; EM[1]=1; RM=1; MO=1"));
    for (time, state) in
        [(100, [100, 1]), (700, [200, 1]), (1700, [600, 2]), (2450, [800, 3]), (9000, [700, 4])]
    {
        assert_eq!(drive.at(time).get_all(["DV[6]", "EM[8]"]), state, "at {time} ms");
        assert_eq!(drive.get("PX"), state[0] - 100);
    }
    assert_eq!(drive.next_event(), None);
}

#[test]
fn a_cyclic_cam_advances_by_its_rise_in_each_turn() {
    for (ratio, turn_ms, rise) in [(1, 2500, 600), (2, 1250, 600), (-1, 2500, -600)] {
        let mut drive = drive(MASTER, &format!("UM=5; {CAM}; EM[1]=2; FR[3]={ratio}; RM=1; MO=1"));
        assert_eq!(
            [1, 2, 30_000].map(|turns| drive.at(turns * turn_ms).get("PX")),
            [rise, 2 * rise, 30_000 * rise]
        );
        assert!(drive.take_effort().is_some_and(|plans| plans < 100));
    }
}

#[test]
fn another_part_of_the_cam_is_written_and_then_taken_up() {
    let mut drive = drive(MASTER, "UM=5; ET[2]=1000; EM[1]=1; RM=1; MO=1");
    drive.at(500).send("ET[3]=0; ET[4]=-2000; EM[5]=3; EM[2]=4");
    assert_eq!(drive.at(600).get("PX"), 600);
    drive.send("EM[1]=1");
    assert_eq!(drive.at(700).get_all(["PX", "EM[8]"]), [400, 3]);
}

#[test]
fn a_cam_is_read_no_faster_than_the_drive_samples() {
    let mut drive = drive(
        "master = [{ speed = 2e7 }]",
        "UM=5; EM[2]=3; ET[2]=1; EM[4]=1; FR[3]=32000; EM[1]=2; RM=1; MO=1",
    );
    assert!(drive.at(1000).take_effort().is_some_and(|plans| plans < 12_000));
}

#[test]
fn an_analog_input_ramps_and_is_read_less_its_offset() {
    let mut drive = drive("analog = [{ number = 2, at_ms = 100, volts = 4, ramp_ms = 200 }]", "AS[2]=0.5");
    assert_eq!([100, 150, 900].map(|time| drive.at(time).amount("AN[2]")), [-0.5, 0.5, 3.5]);
    assert_eq!(drive.amount("AN[1]"), 0.0);
}

#[test]
fn speed_mode_adds_the_analog_input_and_the_master_within_its_limits() {
    let scenario = format!(
        "{MASTER}\nanalog = [{{ number = 1, volts = 2 }}, {{ number = 1, at_ms = 500, volts = 10 }}]"
    );
    let mut drive =
        drive(&scenario, "UM=2; AG[2]=300; FR[2]=0.5; VH[2]=3000; SD=10000; RM=1; MO=1; JV=100; BG");
    assert_eq!(drive.at(400).get_all(["DV[4]", "DV[5]", "VX"]), [1100, 100, 1200]);
    assert_eq!([600, 900].map(|time| drive.at(time).get("VX")), [2200, 3000]);
}

#[test]
fn torque_mode_adds_the_analog_input() {
    let mut drive =
        drive("analog = [{ number = 1, volts = 5 }]", "UM=1; AG[1]=0.5; AS[1]=1; RM=1; MO=1; TC=0.25");
    assert_eq!([drive.at(1).amount("DV[1]"), drive.amount("IQ")], [2.25, 2.25]);
}

#[test]
fn a_drive_on_an_analog_command_restarts_after_an_inhibit_but_not_an_abort() {
    let scenario = "input = [{ number = 1, at_ms = 100, level = 1 }, { number = 1, at_ms = 200, level = 0 }]";
    for (commands, motor, triggers) in
        [("IL[1]=1; RM=1", 1, 0x40), ("IL[1]=1", 0, 0x40), ("IL[1]=23; RM=1", 0, 0)]
    {
        let mut drive = drive(scenario, &format!("UM=2; {commands}; MO=1"));
        assert_eq!(
            (drive.at(199).take_triggers(), drive.at(209).take_triggers()),
            (0x2, triggers),
            "{commands}"
        );
        assert_eq!([209, 210].map(|time| drive.at(time).get("MO")), [0, motor], "{commands}");
    }
}

#[test]
fn the_built_in_simulations_need_their_password() {
    let commands =
        "UM=2; MO=1; TW[35]=-400; MP[2]=4; ZX[1]=512; ZX[2]=512; ZX[3]=1536; ZX[4]=1536; TW[38]=1; TW[32]=4";
    let mut locked = drive("", commands);
    assert_eq!(locked.at(500).get_all(["PY", "AN[1]", "MF"]), [0; 3]);
    assert!(locked.texts(EventKind::Note)[0].contains("TP[6]=1"));

    let mut drive = drive(MASTER, &format!("TP[6]=1; {commands}"));
    assert_eq!(drive.at(500).get_all(["PY", "AN[1]", "MF", "MO"]), [-200, 5, 4, 0]);
    drive.send("TW[35]=0; TW[38]=0");
    assert_eq!(drive.get_all(["VY", "AN[1]"]), [1000, 0]);
}

#[test]
fn an_enabled_drive_on_an_analog_command_restarts_after_a_fault_but_not_after_a_command() {
    let fault = "fault = [{ kind = 'motor', at_ms = 100 }]";
    for (scenario, commands, motor, notes) in [
        (fault, "UM=2; IL[1]=1; RM=1; MO=1", 1, 0),
        (fault, "UM=1; IL[1]=1; RM=1; MO=1", 1, 0),
        (fault, "UM=2; IL[1]=1; MO=1", 0, 0),
        (fault, "UM=2; RM=1; MO=1", 0, 1),
        (fault, "UM=5; IL[1]=1; RM=1; MO=1", 0, 1),
        ("", "UM=2; IL[1]=1; RM=1; MO=1; MO=0", 0, 1),
    ] {
        let mut drive = drive(scenario, commands);
        assert_eq!([109, 110].map(|time| drive.at(time).get("MO")), [0, motor], "{commands}");
        assert_eq!(drive.texts(EventKind::Note).len(), notes, "{commands}");
    }
}
