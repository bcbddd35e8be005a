//! The stop manager: switches and limits hold a motion back, and do not end it.

use super::*;

const FROM_200_TO_400: &str =
    "input = [{ number = 1, at_ms = 200, level = 1 }, { number = 1, at_ms = 400, level = 0 }]";

#[test]
fn a_hard_stop_takes_the_speed_away_and_gives_it_back_at_sd() {
    let mut drive = drive(FROM_200_TO_400, "UM=2; IL[1]=3; SD=100000; MO=1; AC=10000; DC=10000; JV=5000; BG");
    for (time, speeds) in
        [(200, [2000, 2000]), (210, [1000, 2100]), (300, [0, 3000]), (420, [2000, 4200]), (450, [4500, 4500])]
    {
        assert_eq!(drive.at(time).get_all(["DV[2]", "DV[5]"]), speeds, "at {time} ms");
        assert_eq!(drive.get("SR") >> 28, i32::from((200..400).contains(&time)));
    }
    assert!(drive.texts(EventKind::Note)[0].contains("restarted"));
}

#[test]
fn a_move_catches_up_after_a_limit_switch() {
    let mut drive = drive(FROM_200_TO_400, "UM=5; IL[1]=11; MO=1; SP=10000; PA=20000; BG");
    assert_eq!(drive.at(300).get_all(["MS", "PX", "DV[7]"]), [2, 1998, 2998]);
    assert_eq!(drive.at(500).get_all(["MO", "PX", "VX"]), [1, 4998, 10000]);
    let texts = drive.texts(EventKind::Motion);
    assert_eq!(texts[1], "held back by the forward limit switch at PX=1998");
    assert_eq!(texts[2], "motion restarts at PX=1998, as the forward limit switch is released");
}

#[test]
fn a_move_that_ends_behind_a_switch_does_not_settle() {
    let mut drive = drive(FROM_200_TO_400, "UM=5; IL[1]=11; MO=1; SP=10000; PA=3000; BG");
    assert_eq!(drive.at(399).get_all(["MS", "PX"]), [1, 1998]);
    assert_eq!(drive.at(500).get_all(["MS", "PX"]), [0, 3000]);
}

#[test]
fn st_or_a_soft_stop_ends_a_motion_that_is_held() {
    for (logic, command) in [(3, "ST"), (11, "ST"), (15, "BG"), (21, "BG")] {
        let mut drive = drive(FROM_200_TO_400, &format!("UM=5; IL[1]={logic}; MO=1; JV=2000; BG"));
        drive.at(300).send(command);
        assert_eq!(drive.at(900).get_all(["PX", "MS"]), [400, 0], "IL[1]={logic}");
        assert_eq!(drive.texts(EventKind::Note), [""; 0]);
    }
}

#[test]
fn sd_bounds_every_acceleration() {
    for commands in
        ["UM=2; MO=1; JV=9000", "UM=2; PM=0; MO=1; JV=9000", "UM=5; MO=1; JV=9000", "UM=5; MO=1; PA=90000"]
    {
        assert_eq!(drive("", &format!("SD=2000; {commands}; BG")).at(1000).get("VX"), 2000, "{commands}");
    }
}

#[test]
fn a_jog_brakes_before_a_position_limit() {
    let mut drive = drive("", "UM=5; SD=10000; VH[3]=1000; MO=1; JV=2000; BG");
    // It takes 0.2 s and 200 counts to reach speed, and the same to stop.
    assert_eq!(drive.at(600).get_all(["PX", "VX"]), [950, 1000]);
    assert_eq!(drive.at(900).get_all(["PX", "VX", "MS"]), [1000, 0, 2]);
    drive.send("JV=-100; BG");
    assert_eq!(drive.at(1005).get_all(["PX", "VX"]), [990, -100]);
}

#[test]
fn a_move_to_the_limit_itself_is_left_alone() {
    let mut drive = drive("", "UM=5; SD=10000; VH[3]=1000; MO=1; PA=1000; BG");
    assert_eq!((drive.at(2000).get_all(["PX", "MS"]), drive.get("SR") >> 28), ([1000, 0], 0));
}

#[test]
fn from_outside_its_limits_an_axis_can_only_come_back() {
    let mut drive = drive("", "UM=5; VH[3]=100; PX=500; MO=1; JV=1000; BG");
    assert_eq!(drive.at(100).get("PX"), 500);
    drive.send("PA=0; BG");
    assert_eq!(drive.at(900).get("PX"), 0);
}

#[test]
fn a_table_is_clipped_at_a_limit_and_caught_on_its_way_back() {
    let rows = "QP[2]=-8000; QP[3]=0; QT[1]=250; QT[2]=250; QT[3]=250; MP[2]=3; MP[3]=0";
    let mut drive = drive("", &format!("UM=5; SD=1000000; VL[3]=-5000; MO=1; {rows}; PV=1; BG"));
    assert_eq!(drive.at(250).get_all(["PX", "DV[7]"]), [-5000, -8000]);
    assert_eq!(drive.at(450).get_all(["PX", "DV[7]"]), [-832, -832]);
    assert_eq!(drive.travel()[1], -5000);
}

#[test]
fn in_torque_mode_a_switch_takes_the_current_away() {
    for (logic, amps, held) in [(3, 2, 0), (3, -2, 0), (11, 2, 0), (11, -2, -2), (9, -2, 0), (15, 2, 2)] {
        let mut drive = drive(FROM_200_TO_400, &format!("UM=1; IL[1]={logic}; MO=1; TC={amps}"));
        assert_eq!([300, 500].map(|time| drive.at(time).get("IQ")), [held, amps], "IL[1]={logic}");
    }
}

#[test]
fn a_wave_is_caught_held_clipped_and_met_again_at_the_limit() {
    let wave = |time: f64| [80_000.0 * (2.0 * time + 0.2).sin(), 160_000.0 * (2.0 * time + 0.2).cos(), 100.0];
    let rows = Vec::from_iter((0..=31).map(|row| wave(f64::from(row) / 10.0).map(|value| value as i32)));
    let scenario =
        "input = [{ number = 1, at_ms = 1000, level = 1 }, { number = 1, at_ms = 1200, level = 0 }]";
    let table = super::tables::pvt(&rows, false);
    let mut drive = drive(scenario, &format!("UM=5; IL[1]=3; SD=2000000; VL[3]=-50000; MO=1; {table}"));
    let mut at = |time| drive.at(time).get_all(["PX", "VX", "DV[7]"]);

    assert_eq!(at(50)[1], 100_000);
    assert!(matches!(at(500), [position, _, reference] if position == reference));
    assert!(matches!(at(1100), [position, 0, reference] if position > reference));
    assert_eq!(at(1250)[1], -100_000);
    assert!(matches!(at(1700), [position, _, reference] if position == reference));
    // It brakes before the wave gets to the limit, and sets off before the wave is back.
    assert!(matches!(at(1800), [position, _, reference] if position > reference && reference > -50_000));
    assert_eq!(at(2300)[..2], [-50_000, 0]);
    assert!(matches!(at(2700), [_, speed, reference] if speed > 0 && reference < -50_000));
    assert!(matches!(at(2800), [position, _, reference] if position == reference));
}
