//! The shapes of moves and jogs, in the cases that the Software Manual draws.

use super::*;

const RAMPS: &str = "AC=100000; DC=200000";

#[test]
fn speed_mode_slows_at_dc_and_speeds_up_at_ac() {
    let mut drive = drive("", &format!("UM=2; MO=1; {RAMPS}; JV=1000; BG"));
    assert_eq!(drive.at(5).get("DV[2]"), 500);
    drive.at(50).send("JV=-1000; BG");
    assert_eq!([53, 55, 60].map(|time| drive.at(time).get("DV[2]")), [400, 0, -500]);
    drive.send("JV=0; BG");
    assert_eq!([61, 63].map(|time| drive.at(time).get_all(["DV[2]", "MS"])), [[-300, 2], [0, 1]]);
}

#[test]
fn without_the_profiler_the_speed_counts_as_reached() {
    let mut drive = drive("", "UM=2; PM=0; SD=10000; MO=1; JV=4000; BG");
    assert_eq!(drive.at(100).get_all(["VX", "DV[5]", "MS"]), [1000, 4000, 1]);
}

#[test]
fn smoothing_rounds_the_corners_and_adds_its_time() {
    // The steepest slope is AC, unless the smoothing outlasts the 40 ms of the ramp.
    for (smoothing, early, steepest) in [(0, 500, 100), (10, 125, 100), (50, 25, 80)] {
        let mut drive = drive("", &format!("UM=2; SF={smoothing}; MO=1; AC=100000; JV=4000; BG"));
        let states = Vec::from_iter((0..=100).map(|time| drive.at(time).get_all(["VX", "MS"])));
        assert_eq!(states[5][0], early);
        assert_eq!(states.windows(2).map(|pair| pair[1][0] - pair[0][0]).max(), Some(steepest));
        assert_eq!(states.iter().position(|state| *state == [4000, 1]), Some(40 + smoothing));
    }
}

#[test]
fn a_move_reaches_sp_only_if_it_is_long_enough() {
    for (target, peak, end) in [(70, 2000, 50.0), (7, 966, 14.492)] {
        let mut drive = drive("", &format!("UM=5; MO=1; {RAMPS}; SP=2000; PA={target}; BG"));
        drive.record();
        assert_eq!(drive.rest(), end);
        assert_eq!(drive.samples().iter().map(|sample| sample.speed.round() as i32).max(), Some(peak));
    }
}

#[test]
fn a_target_behind_the_axis_turns_it_round_at_ac() {
    let mut drive = drive("", &format!("UM=5; MO=1; {RAMPS}; SP=20000; PA=100; BG"));
    drive.at(45).send("PR=-400; BG");
    assert_eq!(drive.get_all(["PX", "VX", "PA"]), [90, 1954, -300]);
    assert_eq!(drive.at(55).get("VX"), 954);
    drive.rest();
    assert_eq!(drive.travel(), [-300, -300, 110]);
}

#[test]
fn a_jog_slows_at_dc_but_turns_round_at_ac() {
    let mut drive = drive("", &format!("UM=5; MO=1; {RAMPS}; JV=3000; BG"));
    drive.at(50).send("JV=1500; BG");
    assert_eq!([55, 60].map(|time| drive.at(time).get("VX")), [2000, 1500]);
    drive.send("JV=-2000; BG");
    assert_eq!([70, 90, 100].map(|time| drive.at(time).get("VX")), [500, -1500, -2000]);
}

#[test]
fn a_jog_takes_over_from_a_move() {
    let mut drive = drive("", &format!("UM=5; MO=1; {RAMPS}; PA=100; BG"));
    drive.at(45).send("JV=-2000; BG");
    assert_eq!([55, 100].map(|time| drive.at(time).get("VX")), [954, -2000]);
}

#[test]
fn an_idle_axis_settles_after_the_target_time() {
    let mut drive = drive("", "UM=5; TR[2]=30; MO=1");
    assert_eq!([29, 30].map(|time| drive.at(time).get("MS")), [1, 0]);
    drive.send("JV=1000; BG");
    drive.at(100).send("ST");
    assert_eq!([129, 131].map(|time| drive.at(time).get("MS")), [1, 0]);
    drive.send("MO=0");
    assert_eq!(drive.at(900).get("MS"), 1);
}

#[test]
fn the_counters_wrap_and_keep_to_their_modulo() {
    let mut drive = drive("", "XM[1]=-1000; XM[2]=1000; MO=1; JV=4000; BG");
    assert_eq!([249, 251, 751].map(|time| drive.at(time).get("PX")), [996, -996, -996]);
    drive.send("MO=0; PX=700; XM[1]=-500; XM[2]=500; YM[1]=-5; YM[2]=5; PY=7");
    assert_eq!(drive.get_all(["PX", "PY"]), [-300, -3]);
}

#[test]
fn dual_feedback_moves_in_the_counts_of_py() {
    let mut drive = drive("", "UM=4; YM[1]=-512; YM[2]=512; ER[3]=100; PY=-500; MO=1; PA=500; BG");
    drive.rest();
    assert_eq!(drive.get_all(["PY", "PX"]), [500, -24]);
}

#[test]
fn references_read_as_their_mode_has_them() {
    let all = ["DV[2]", "DV[3]", "DV[4]", "DV[5]", "DV[6]", "DV[7]"];
    for (commands, values) in [
        ("UM=1; MO=1", [0; 6]),
        ("UM=2; MO=1; JV=100; BG", [100, 0, 0, 100, 0, 0]),
        ("UM=5; PX=7; MO=1; JV=100; BG", [100, 107, 0, 100, 0, 107]),
        ("UM=5; PX=7", [0; 6]),
    ] {
        assert_eq!(drive("", commands).at(1000).get_all(all), values, "{commands}");
    }
}

#[test]
fn speed_mode_takes_a_new_target_in_the_middle_of_a_ramp() {
    let mut drive = drive("", &format!("UM=2; MO=1; {RAMPS}; JV=-800; BG"));
    drive.at(20).send("JV=500; BG");
    assert_eq!([24, 26].map(|time| drive.at(time).get("DV[2]")), [0, 200]);
    drive.send("JV=0; BG");
    assert_eq!(drive.at(27).get_all(["DV[2]", "MS"]), [0, 1]);
}

#[test]
fn a_jog_covers_the_area_under_its_speed() {
    let mut drive = drive("", "UM=5; MO=1; AC=100000; DC=100000; JV=3000; BG");
    drive.at(40).send("JV=1500; BG");
    assert_eq!([55, 70].map(|time| drive.at(time).get_all(["PX", "VX"])), [[109, 1500], [131, 1500]]);
}

#[test]
fn a_small_modulo_is_counted_one_by_one_and_its_wrap_is_a_step() {
    let mut counting = drive("", "XM[1]=-5; XM[2]=5; YM[1]=-5; YM[2]=5; YA[4]=4; MO=1; JV=1000; BG");
    let counts = [3, 4, 5, 6, 10].map(|time| counting.at(time).get_all(["PX", "PY"]));
    assert_eq!(counts, [3, 4, -5, -4, 0].map(|count| [count; 2]));

    let mut moving = drive("", "UM=5; XM[1]=-512; XM[2]=512; ER[3]=100; PX=-500; MO=1; PA=500; BG");
    moving.rest();
    assert_eq!((moving.get("PX"), moving.travel()[0]), (500, -24));
}
