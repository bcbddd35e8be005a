//! Currents, hard stops, coasting, the brake and the protections that act on them.

use super::*;

const LOAD: &str = "load = { acceleration_per_amp = 100000, friction_amps = 0.5 }";
const HANGING: &str = "load = { acceleration_per_amp = 100000, friction_amps = 0.5, gravity_amps = 1.5 }";
const STOPS: &str = "axis = { hard_stops = [-3000, 5000] }";

#[test]
fn torque_moves_a_load_once_it_overcomes_friction() {
    for (amps, speed) in [(0.5, 0), (1.5, 10_000), (-2.5, -20_000)] {
        assert_eq!(drive(LOAD, &format!("UM=1; MO=1; TC={amps}")).at(100).get("VX"), speed);
    }
}

#[test]
fn a_move_takes_the_current_for_inertia_friction_and_weight() {
    let mut drive = drive(HANGING, "UM=5; MO=1; SP=10000; AC=200000; DC=100000; PA=5000; BG");
    assert_eq!([20, 300, 550, 900].map(|time| drive.at(time).amount("IQ")), [4.0, 2.0, 1.0, 1.5]);
    assert_eq!(drive.get_all(["PX", "PE", "MS", "ID"]), [5000, 0, 0, 0]);
}

#[test]
fn past_the_current_limit_the_axis_falls_behind_and_then_catches_up() {
    let mut drive = drive(LOAD, "UM=5; PL[1]=1.5; MO=1; AC=1000000; JV=10000; BG");
    assert_eq!((drive.at(50).get_all(["VX", "VE", "PE"]), drive.amount("IQ")), ([5000, 5000, 325], 1.5));
    assert_eq!((drive.at(900).get_all(["VX", "VE", "PE"]), drive.amount("IQ")), ([10_000, 0, 0], 0.5));
}

#[test]
fn ms_waits_for_the_axis_to_stay_within_the_target_radius() {
    let mut drive = drive(LOAD, "UM=5; PL[1]=1.5; TR[1]=20; TR[2]=30; MO=1; SP=1000000; PA=1500; BG");
    // At 1e5 up and 2e5 down the move takes 212 ms, of which the last 14 are within the radius.
    assert_eq!([100, 227, 229].map(|time| drive.at(time).get("MS")), [1, 1, 0]);
}

#[test]
fn the_peak_current_lasts_as_its_filter_allows() {
    let mut drive = drive("", "UM=1; MO=1; TC=10");
    assert_eq!([2999, 3001].map(|time| drive.at(time).get_all(["IQ", "LC"])), [[10, 0], [5, 1]]);
    assert_eq!(drive.get("SR") >> 13 & 1, 1);
    // With a time constant of 3 s / ln 2, falling to 90% takes 456 ms.
    drive.at(5000).send("TC=0");
    assert_eq!([5455, 5457].map(|time| drive.at(time).get("LC")), [1, 0]);
}

#[test]
fn a_lower_peak_lasts_longer_and_the_continuous_current_for_ever() {
    let mut peak = super::drive("", "UM=1; PL[1]=6; MO=1; TC=6");
    assert_eq!([7754, 7756].map(|time| peak.at(time).get("LC")), [0, 1]);
    assert_eq!(drive("", "UM=1; MO=1; TC=5").at(3_600_000).get_all(["IQ", "LC"]), [5, 0]);
}

#[test]
fn against_a_hard_stop_the_error_grows_until_a_protection_acts() {
    for scenario in [STOPS.to_owned(), format!("{STOPS}\n{LOAD}")] {
        let mut drive = drive(&scenario, "UM=5; ER[3]=2000; MO=1; AC=100000; JV=-5000; BG");
        assert_eq!(drive.at(825).get_all(["PX", "VX", "PE", "VE", "IQ"]), [-3000, 0, -1000, -5000, -10]);
        assert_eq!(drive.at(1026).get_all(["MO", "MF", "PE", "IQ"]), [0, 0x100, 0, 0]);
    }
    assert_eq!(drive(STOPS, "UM=2; ER[2]=900; MO=1; JV=1000; BG").at(5001).get("MF"), 0x80);
}

#[test]
fn an_axis_leaves_a_hard_stop_when_the_command_comes_back() {
    let mut drive = drive(STOPS, "UM=5; MO=1; SP=10000; PA=6000; BG");
    assert_eq!(drive.at(3_600_000).get_all(["PX", "PE", "MS", "IQ", "LC"]), [5000, 1000, 1, 5, 1]);
    assert_eq!(drive.next_event(), None);
    drive.send("PA=0; BG");
    assert_eq!([3_600_099, 3_600_200].map(|time| drive.at(time).get("PX")), [5000, 4003]);
}

#[test]
fn the_stuck_guard_needs_three_seconds_of_current_without_speed() {
    for (commands, failure) in
        [("CL[2]=50; TC=2.5", 0x20_0000), ("CL[2]=50; TC=2.4", 0), ("CL[2]=1; TC=5", 0)]
    {
        let mut drive =
            drive("axis = { hard_stops = [-9, 0] }", &format!("UM=1; CL[3]=500; MO=1; {commands}"));
        assert_eq!([2999, 3000].map(|time| drive.at(time).get("MF")), [0, failure], "{commands}");
    }
    assert_eq!(drive(LOAD, "UM=1; CL[2]=10; MO=1; TC=1").at(5000).get("MF"), 0);
}

#[test]
fn a_motor_that_is_off_coasts_or_falls() {
    let mut coasting = drive(LOAD, "UM=2; MO=1; AC=100000; JV=10000; BG");
    coasting.at(100).send("MO=0");
    assert!(coasting.run_on(Micros::MAX));
    assert_eq!((coasting.now(), coasting.get("PX")), (300 * MILLISECOND, 1500));

    let mut falling = drive(&format!("{HANGING}\n{STOPS}"), "");
    assert_eq!([100, 900].map(|time| falling.at(time).get_all(["PX", "VX"])), [[-500, -10_000], [-3000, 0]]);
}

#[test]
fn a_brake_holds_the_load_and_takes_its_times() {
    let mut drive = drive(HANGING, "UM=5; OL[2]=4; BP[1]=100; BP[2]=200");
    drive.at(1000).send("MO=1; PA=900; BG");
    assert_eq!((drive.take_delay(), drive.get_all(["OB[8]", "OB[2]"])), (Some(1200 * MILLISECOND), [0, 0]));
    drive.at(2000).send("MO=0");
    assert_eq!((drive.take_delay(), drive.get_all(["OB[8]", "MO"])), (Some(2100 * MILLISECOND), [1, 1]));
    assert_eq!(drive.at(9000).get_all(["MO", "PX"]), [0, 0]);
}

#[test]
fn in_torque_mode_too_the_load_is_held_while_the_brake_releases() {
    let mut drive = drive(HANGING, "UM=1; OL[1]=4; BP[2]=200; MO=1");
    assert_eq!([200, 300].map(|time| drive.at(time).get("PX")), [0, -500]);
}

#[test]
fn after_a_fault_the_load_falls_until_the_brake_has_engaged() {
    let scenario = format!("{HANGING}\nfault = [{{ kind = 'motor', at_ms = 500 }}]");
    assert_eq!(drive(&scenario, "UM=5; OL[1]=4; BP[1]=100; MO=1").at(9000).get_all(["PX", "VX"]), [-500, 0]);
}

#[test]
fn the_motor_does_not_stay_on_beyond_the_feedback_limits() {
    for (scenario, commands, failure) in [
        ("", "UM=5; HL[3]=1000; PX=4000; MO=1", 0x40_0000),
        ("", "UM=5; XM[1]=0; XM[2]=1000; ER[3]=99; HL[3]=980; MO=1; JV=-100; BG", 0x40_0000),
        ("", "UM=2; HL[3]=1000; PX=4000; MO=1", 0),
        ("", "UM=2; MO=1; JV=1000001; BG", 0x2_0000),
        ("", "UM=2; MO=1; JV=1000000; BG", 0),
        (LOAD, "UM=1; LL[2]=-5000; MO=1; TC=-1", 0x2_0000),
    ] {
        assert_eq!(drive(scenario, commands).at(900).get("MF"), failure, "{commands}");
    }
}

#[test]
fn the_position_error_is_the_command_less_the_position_the_short_way_round() {
    for (mode, modulo, counter) in [(5, "XM", "PX"), (4, "YM", "PY")] {
        let commands = format!(
            "UM={mode}; {modulo}[1]=-500; {modulo}[2]=500; ER[3]=249; {counter}=-400; MO=1; PA=400; BG"
        );
        let mut drive = drive("axis = { hard_stops = [0, 9] }", &commands);
        assert_eq!(drive.at(100).get_all(["DV[3]", counter, "PE"]), [400, -400, -200]);
    }
}

#[test]
fn a_current_that_was_flowing_shortens_the_peak() {
    // From 4 A, the filter has a sixth of its way to 10 A to go: 3 s / ln 2 * ln 1.2.
    let mut drive = drive("", "UM=1; MO=1; TC=4");
    drive.at(100_000).send("TC=10");
    assert_eq!([100_788, 100_790].map(|time| drive.at(time).get("LC")), [0, 1]);
}

#[test]
fn a_feedback_limit_near_the_wrap_is_not_missed() {
    let commands = "UM=5; TS=75; XM[1]=0; XM[2]=1000; ER[3]=99; HL[3]=980; MO=1; JV=100000; BG";
    assert_eq!(drive("", commands).at(50).get_all(["MF", "PX"]), [0x40_0000, 981]);
}
