//! Filters, rotary switches, captures, output compare and the status reports.

use super::*;

#[test]
fn a_filter_delays_an_input_and_drops_a_short_pulse() {
    let edges = [(10.0, 1), (10.9, 0), (20.0, 1), (21.42, 0)]
        .map(|(time, level)| format!("{{ number = 1, at_ms = {time}, level = {level} }}"));
    let mut drive = drive(&format!("input = [{}]", edges.join(",")), "IF[1]=1; TS=105");
    assert_eq!((drive.at(20).get("IB[1]"), drive.pin(1), drive.take_triggers()), (0, true, 0));
    assert_eq!([21, 22, 23].map(|time| drive.at(time).get("IB[1]")), [0, 1, 0]);
}

#[test]
fn a_filter_makes_homing_late_but_not_on_the_home_input() {
    for (event, captured) in [("HM[3]=17", 3046), ("IL[5]=17; HM[3]=1", 3000)] {
        let commands = format!("IF[5]=2; TS=80; MO=1; {event}; HM[5]=2; HM[1]=1; JV=20000; BG");
        assert_eq!(
            drive("input = [{ number = 5, between = [3000, 3200] }]", &commands).at(900).get("HM[7]"),
            captured
        );
    }
}

#[test]
fn the_switches_of_a_rotary_axis_come_round_again() {
    let scenario =
        "axis = { start = 2950, revolution = 1000 }\ninput = [{ number = 1, between = [-100, 20] }]";
    let mut drive = drive(scenario, "MO=1");
    assert_eq!((drive.get("PX"), drive.pin(1)), (0, true));
    for (target, high) in [(70, true), (71, false), (949, false), (950, true), (-2050, true), (-2051, false)]
    {
        drive.send(&format!("PA={target}; BG"));
        drive.rest();
        assert_eq!(drive.pin(1), high, "at {target}");
    }
    assert_eq!(drive.travel(), [899, 899, 3900]);
}

#[test]
fn a_reload_in_mid_move_keeps_the_target_where_there_is_a_position_loop() {
    for (mode, end, travel) in [(5, 1000, 1500), (3, 500, 1000)] {
        let commands = format!("UM={mode}; MO=1; HM[3]=9; HM[4]=2; HM[1]=1; PA=1000; BG");
        let mut drive = drive("input = [{ number = 1, between = [500, 600] }]", &commands);
        assert_eq!((drive.at(900).get_all(["PX", "MS"]), drive.travel()[0]), ([end, 0], travel));
    }
}

#[test]
fn arming_takes_the_settings_and_clears_the_captures() {
    let mut drive = drive("input = [{ number = 1, at_ms = 100, level = 1 }]", "PX=9; PY=8; HM[5]=2; HM[1]=1");
    assert_eq!(drive.get_all(["HM[7]", "HM[8]"]), [9, 8]);
    drive.send(
        "HM[2]=40; HM[3]=9; HM[4]=1; HM[5]=0; HM[6]=2; HM[1]=1; HM[2]=7; HM[3]=0; HM[4]=2; HM[5]=2; HM[6]=1",
    );
    assert_eq!(drive.get_all(["HM[1]", "HM[7]", "HM[8]"]), [1, 0, 0]);
    assert_eq!(drive.at(100).get_all(["HM[1]", "PX", "OP"]), [0, 40, 2]);
}

#[test]
fn several_events_are_captured_in_turn() {
    let mut drive =
        drive("axis = { index_every = 100 }", "MO=1; HM[3]=3; HM[4]=2; HM[5]=2; HM[1]=3; JV=1000; BG");
    assert_eq!([150, 900].map(|time| drive.at(time).get_all(["HM[1]", "HM[7]"])), [[2, 100], [0, 300]]);
}

#[test]
fn output_compare_pulses_at_even_distances() {
    let mut drive = drive("", "MO=1; OC[2]=150; OC[3]=200; OC[5]=3; OC[1]=1; OB[1]=1; JV=1000; BG");
    assert_eq!(
        [100, 200, 600].map(|time| drive.at(time).get_all(["OC[1]", "OB[1]"])),
        [[1, 0], [2, 0], [-1, 0]]
    );
    assert_eq!(
        drive.texts(EventKind::Output),
        [
            "output 1 gives pulse 1 at PX=150",
            "output 1 gives pulse 2 at PX=350",
            "output 1 gives pulse 3 at PX=550, the last"
        ]
    );
}

#[test]
fn a_long_train_of_pulses_is_counted_without_being_listed() {
    for (wanted, status, last) in [(60_000, -1, "pulse 60000 at PX=-119998, the last"), (0, 2, "not listed")]
    {
        let mut drive = drive("", &format!("MO=1; OC[3]=-2; OC[5]={wanted}; OC[1]=2; JV=-1000; BG"));
        assert_eq!(drive.at(3_600_000).get("OC[1]"), status);
        let texts = drive.texts(EventKind::Output);
        assert!(texts.len() <= 101 && texts[texts.len() - 1].ends_with(last), "{texts:?}");
    }
}

#[test]
fn the_pins_in_ip_follow_their_polarity() {
    assert_eq!(
        drive("input = [{ number = 2, level = 1 }]", "IL[7]=6; IL[2]=6; IL[10]=6; IL[3]=4").get("IP"),
        0x240 << 16
    );
}

#[test]
fn an_output_with_a_function_reads_0_under_its_own_number() {
    let mut drive = drive("", "OP=7; OL[1]=2; OL[2]=6");
    assert_eq!(drive.get_all(["OB[1]", "OB[2]", "OB[3]", "OB[7]", "OB[8]", "OB[9]"]), [0, 0, 1, 1, 0, 0]);
    drive.send("MO=1");
    assert_eq!(drive.get("OP"), 0x144);
}

#[test]
fn the_status_register_gives_the_kind_of_a_drive_fault() {
    for (failure, low_bits) in [(0x3000, 0x43), (0x5000, 0x45), (0xb000, 0x4b), (0xd000, 0x4d), (0x100, 0x40)]
    {
        let mut drive =
            drive(&format!("fault = [{{ kind = 'motor', at_ms = 1, mf = {failure} }}]"), "GS[2]=64; MO=1");
        assert_eq!(drive.at(1).get("SR") & 0x47f, 0x400 | low_bits);
    }
}

#[test]
fn the_sampling_times_follow_ts() {
    assert_eq!(drive("", "TS=80").get_all(["WS[28]", "WS[55]", "WS[33]", "WS[34]"]), [160, 320, 10, 5]);
}

#[test]
fn a_capture_during_output_compare_says_that_a_drive_would_miss_it() {
    for (event, notes) in [(3, 1), (9, 0)] {
        let scenario = "axis.index_every = 500\ninput = [{ number = 1, between = [500, 600] }]";
        let mut drive = drive(scenario, &format!("MO=1; OC[1]=2; HM[3]={event}; HM[1]=1; JV=1000; BG"));
        assert_eq!((drive.at(900).get("HM[7]"), drive.texts(EventKind::Note).len()), (500, notes));
    }
}
