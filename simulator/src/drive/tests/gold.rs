//! Where a Gold drive differs. Each test names its entries of the Command Reference.

use super::*;

const LOAD: &str = "load = { acceleration_per_amp = 1e5 }";
const READY: &str = "UM=5; AC=100000; DC=100000; SP=1000; MO=1";

fn gold(scenario: &str, commands: &str) -> Rig {
    drive_of(Dialect::Gold, scenario, commands)
}

fn ready(scenario: &str, before: &str, commands: &str) -> Rig {
    gold(scenario, &format!("{before}; {READY}; {commands}"))
}

#[test]
fn refusals_have_golds_numbers() {
    for (commands, number) in [
        ("HY[1]=1", 2),
        ("HM[7]=1", 19),
        ("UM=2; MO=1; PA=1", 60),
        ("UM=1; MO=1; JV=1", 60),
        ("UM=5; JP=1", 58),
        ("UM=5; VH[3]=100; MO=1; PA=101", 28),
        ("UM=5; VH[3]=100; MO=1; PR=60; BG; BG", 28),
        ("XM[1]=0; XM[2]=100; PX=101", 166),
        ("CL[1]=10.5", 21),
        ("HM[11]=4; HM[12]=1; HM[13]=25; HM[1]=1", 21),
    ] {
        assert_eq!(gold("", "").try_send(commands).unwrap_err().ec_number(), number, "{commands}");
    }
    gold("", "CL[1]=10; VH[2]=10; SP=500; XM[1]=0; XM[2]=7; VL[3]=0; VH[3]=0; UM=6; MO=1; JV=99; TC=1; BG");
}

#[test]
fn every_command_takes_its_extreme_indices_and_values() {
    for command in commands::of(Dialect::Gold) {
        let indices = command.indices.map_or(vec![None], |range| {
            (range.low..=range.high.min(40)).chain([range.high]).map(Some).collect()
        });
        for (index, start) in indices.into_iter().flat_map(|index| [(index, "UM=5"), (index, READY)]) {
            let mut drive = gold("", start);
            for value in [i32::MIN, -1, 0, 1, 5, i32::MAX] {
                let before = drive.clone();
                if drive.write(command.id, index, Number::Int(value)).is_err() {
                    assert_eq!(drive.parameters, before.parameters, "{} {index:?}", command.name);
                }
                _ = (drive.read(command.id, index), drive.try_send("MO=1; PR=10; BG"));
                drive.send(if start == READY { "ST" } else { "MO=0" });
                let later = drive.now() + MILLISECOND;
                drive.advance_to(later);
            }
        }
    }
}

#[test]
fn so_follows_mo_once_the_brake_has_had_its_time() {
    let mut drive = gold("", "UM=5; OL[1]=4; BP[1]=30; BP[2]=50");
    assert_eq!(drive.get_all(["MO", "SO", "MS", "SR"]), [0, 0, 3, 0xc000]);
    drive.send("MO=1");
    assert_eq!(drive.take_delay(), None);
    assert_eq!(drive.at(49).get_all(["MO", "SO"]), [1, 0]);
    assert_eq!(drive.at(50).get_all(["MO", "SO", "MS", "SR"]), [1, 1, 0, 0x4_c010]);
    drive.send("MO=0");
    assert_eq!(drive.at(79).get_all(["MO", "SO", "MS", "OB[18]"]), [0, 1, 3, 1]);
    assert_eq!(drive.at(80).get("SO"), 0);
    drive.send("MO=1");
    assert_eq!(drive.take_delay(), Some(87_500));
}

#[test]
fn a_search_for_commutation_holds_so_back_at_the_first_start() {
    let mut drive = ready("", "CA[17]=2", "PA=100; BG");
    assert_eq!(drive.at(499).get_all(["MO", "SO"]), [1, 0]);
    assert_eq!(drive.at(500).get("SO"), 1);
    assert_eq!(drive.at(1000).get("PX"), 0);
    drive.send("MO=0");
    drive.at(1100).send("MO=1; PA=100; BG");
    assert_eq!(drive.at(1500).get("PX"), 100);
}

#[test]
fn the_low_end_of_a_modulo_waits_for_the_high_one_or_for_the_motor() {
    for (name, counter, reading) in [("XM", "PX", "PU"), ("YM", "PY", "PY")] {
        let start = format!("{name}[1]=-100; {name}[2]=100; {counter}=-30; {name}[1]=0");
        assert_eq!(gold("", &start).get(reading), -30, "{name}");
        for then in [format!("{name}[2]=100"), "MO=1".to_owned()] {
            assert_eq!(gold("", &format!("{start}; {then}")).get(reading), 70, "{name}: {then}");
        }
    }
}

#[test]
fn each_motion_command_chooses_its_loop() {
    let mut drive = ready(LOAD, "", "TR[4]=50; JV=1000; BG");
    assert_eq!(drive.at(5).get_all(["OV[2]", "MS", "VX"]), [3, 2, 500]);
    assert_eq!([drive.at(59).get("MS"), drive.at(61).get("MS")], [1, 0]);
    drive.at(100).send("TC=1");
    assert_eq!(drive.at(110).get_all(["OV[2]", "MS", "VX", "UM"]), [4, 1, 2000, 5]);
    drive.send("ST");
    assert_eq!(drive.at(120).get_all(["TC", "VX"]), [0, 2000]);
    drive.send("PA=0; BG");
    assert_eq!(drive.at(121).get_all(["OV[2]", "MS", "VX"]), [1, 2, 1900]);
    assert_eq!(drive.at(2000).get_all(["PX", "MS", "MF"]), [0, 0, 0]);
}

#[test]
fn jp_stops_at_a_limit_and_jv_does_not() {
    let jog = |name| ready("", "VH[3]=500; VH[2]=1000", &format!("{name}=4000; BG"));
    assert_eq!(jog("JP").at(100).get_all(["VX", "MS", "OV[2]"]), [1000, 2, 1]);
    assert_eq!(jog("JP").at(1000).get_all(["PX", "MS"]), [500, 0]);
    assert_eq!(jog("JV").at(1000).get_all(["PX", "VX"]), [995, 1000]);
}

#[test]
fn fs_passes_the_target_at_its_speed() {
    // 10 ms and 5 counts up to SP, and 6 ms and 4.2 counts down to FS.
    let mut drive = ready("", "FS=400", "PA=1000; BG");
    drive.advance_to(1_006_800);
    assert_eq!(drive.get_all(["PX", "VX"]), [1000, 400]);
    assert_eq!(drive.at(2007).get_all(["PX", "MS"]), [1400, 2]);
}

#[test]
fn fc_scales_commands_and_xm_wraps_only_pu() {
    let mut drive = ready("", "FC[1]=4000; FC[7]=1000", "PA=500; BG");
    assert_eq!(drive.at(100).get_all(["VX", "VU"]), [4000, 1000]);
    assert_eq!(drive.at(1000).get_all(["PX", "PU"]), [2000, 500]);
    for (options, target, counts) in
        [(0, 2500, 2500), (0, 200, 200), (64, 700, -300), (128, 200, 1200), (192, 50, 1050)]
    {
        let mut drive =
            ready("", &format!("XM[1]=0; XM[2]=1000; PX=600; PO={options}"), &format!("PA={target}; BG"));
        assert_eq!(drive.at(5000).get_all(["PX", "PU"]), [counts, target % 1000], "PO={options}");
    }
}

#[test]
fn mr_repeats_until_kr_and_queues_moves() {
    // A move takes 110 ms, settles for 20 and pauses for 70.
    let mut drive = ready("", "MR[1]=1; MR[2]=70", "PR=100; BG");
    assert_eq!([199, 255, 399, 455].map(|time| drive.at(time).get("PX")), [100, 50, 0, 50]);
    drive.send("KR");
    assert_eq!(drive.at(2000).get_all(["PX", "MR[1]"]), [100, 1]);
    drive.send("MR[1]=2; MR[3]=200; MR[4]=300; BG");
    assert_eq!([2199, 2399, 2599].map(|time| drive.at(time).get("PX")), [200, 300, 200]);
    drive.send("ST");
    assert_eq!(drive.at(4000).get_all(["PX", "MR[1]"]), [200, 0]);

    let mut drive = ready("", "MR[1]=4", "PA=100; BG; PR=-300; BG");
    assert_eq!([110, 420].map(|time| drive.at(time).get("PX")), [100, -200]);
}

#[test]
fn ip_has_golds_bits_and_a_sticky_input_waits_to_be_cleared() {
    let mut drive = gold("", "IL[2]=11; IL[4]=17; IL[3]=263; IL[5]=4");
    [2, 4].into_iter().for_each(|pin| drive.set_pin(pin, true));
    assert_eq!(drive.get("IP"), 0xa_0046);
    [true, false].into_iter().for_each(|level| drive.set_pin(3, level));
    assert_eq!(drive.get_all(["IB[1]", "IB[19]"]), [1, 1]);
    drive.send("IB[19]=1");
    assert_eq!(drive.get_all(["IB[1]", "IB[19]"]), [0, 0]);
}

#[test]
fn mf_tells_the_aborts_apart_and_a_failed_start() {
    for (logic, failure) in [(23, 0x10), (25, 0xf000)] {
        let mut drive = ready("", &format!("IL[1]={logic}"), "");
        drive.set_pin(1, true);
        assert_eq!(drive.get_all(["MO", "MF"]), [0, failure]);
        drive.send("MO=1");
        assert_eq!(drive.get_all(["MO", "MF"]), [0, 0x2000_0000]);
    }
    let mut drive = ready("axis = { hard_stops = [-10, 10] }", "CL[2]=50; CL[3]=60; CL[4]=200", "PA=99; BG");
    assert_eq!([200, 230].map(|time| drive.at(time).get("MF")), [0, 0x20_0000]);
}

#[test]
fn the_home_switch_is_the_input_that_gi_routes() {
    let switch = "input = [{ number = 2, between = [300, 350] }]\naxis = { index_every = 200 }";
    let search = |setup: &str| ready(switch, &format!("IL[2]=17; {setup}"), "JP=1000; BG");
    let mut drive = search("HM[3]=2; HM[1]=1");
    assert_eq!(drive.at(1000).get("HM[1]"), 1);
    assert!(drive.texts(EventKind::Note).iter().any(|note| note.contains("GI routes no input")));
    assert_eq!(
        search("GI[4]=3; HM[3]=2; HM[2]=7; HM[1]=1").at(1000).get_all(["HM[7]", "PX", "VX"]),
        [300, 7, 0]
    );

    let mut drive = search("HM[3]=3; HM[4]=2; HM[5]=2; HM[11]=4; HM[12]=2; HM[13]=4; HM[1]=9");
    assert_eq!(drive.at(1000).get_all(["HM[1]", "GX[2]", "UI[3]", "GX[4]", "UI[5]"]), [0, 200, 400, 600, 0]);
    assert!(drive.read(Name::GX.id(), Some(5)).is_err());

    let mut drive = search("GI[2]=3; HF[10]=2; HF[3]=1; HF[2]=50; HF[4]=2; HF[5]=2; HF[1]=1");
    assert_eq!(drive.at(1005).get_all(["HF[7]", "FP[2]", "PX"]), [300, 750, 1000]);
}

#[test]
fn what_is_not_simulated_says_so() {
    for commands in ["RM=1", "RR=2", "CW=6", "SE[1]=1", "XA[4]=1", "IL[12]=7", "IL[2]=29"] {
        assert!(gold("", commands).take_events().any(|event| event.is_gap), "{commands}");
    }
}

#[test]
fn a_move_that_would_be_blended_says_that_it_is_not() {
    for (setup, is_blended) in [("MR[1]=5", true), ("PO=4", true), ("MR[1]=3", true), ("MR[1]=4", false)] {
        let notes = ready("", setup, "PA=100; BG; PA=200; BG").texts(EventKind::Note);
        assert_eq!(notes.iter().any(|note| note.starts_with("blended moves")), is_blended, "{setup}");
    }
}
