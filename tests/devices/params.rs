//! `ninepin params`, and restoring what it saves.

use std::thread;

use ninepin_analysis::elmo::commands::{Command, Group, Kind, saved_parameters};
use ninepin_syntax::Dialect;
use serde_json::json;

use crate::bench::*;
use crate::dice::Dice;
use crate::support::{Output, Project};

const SEEDS: u64 = 2;

#[test]
fn saving_one_drive_and_restoring_into_another_leaves_no_difference() {
    // A few at a time, as Wine can fail to start a process when very many start at once.
    for round in 0..SEEDS {
        thread::scope(|scope| {
            for (seed, dialect) in (round * Dialect::ALL.len() as u64..).zip(Dialect::ALL) {
                scope.spawn(move || save_and_restore(dialect, seed));
            }
        });
    }
}

fn save_and_restore(dialect: Dialect, seed: u64) {
    let (project, mut dice) = (Project::new(), Dice::new(seed));
    let flag = format!("--dialect {}", dialect.id());
    let [source, target] = [(); 2].map(|()| Simulator::on_udp(&project, &flag));
    let hosts = [&source, &target].map(UdpHost::new);
    // Of the long tables only some entries, and nothing that a restore must leave alone.
    let is_short = |command: &Command| command.indices.is_none_or(|indices| indices.high < 100);
    let chosen = Vec::from_iter(saved_parameters(dialect).filter(|(command, _)| {
        command.group != Some(Group::Link) && command.name != "OP" && (is_short(command) || dice.one_in(40))
    }));
    hosts.iter().for_each(|host| scramble(host, &chosen, &mut dice));

    let ninepin =
        |command: &str, drive: &Simulator| project.ninepin(&format!("{command} {flag} {}", drive.option()));
    let differences = || {
        let names = chosen.iter().map(|(command, index)| name(command, *index));
        Vec::from_iter(names.filter(|name| hosts[0].ask(name) != hosts[1].ask(name)))
    };
    ninepin("params save a.elmo", &source).exits(0);
    assert!(differences().len() > chosen.len() / 3, "{flag}, seed {seed}: too little was scrambled");
    let outcome = ninepin("run a.elmo --format json", &target).json();
    assert_eq!(
        (&outcome["error"], &outcome["diagnostics"]),
        (&json!(null), &json!([])),
        "{flag}, seed {seed}"
    );
    assert_eq!(differences(), [""; 0], "{flag}, seed {seed}");
    ninepin("params diff a.elmo", &target).exits(0);
    // A new drive takes it too.
    project.ninepin(&format!("run a.elmo {flag}")).exits(0);
}

#[test]
fn a_state_that_a_drive_holds_but_would_not_take_is_restored() {
    let states = [
        ("simpliq", "UM=2 JV=-700 VL[2]=-5 UM=5 EM[1]=2 EM[5]=9 EM[7]=1000 RM=1 UM=4 LL[2]=-9 HL[2]=-5"),
        ("gold", "VL[3]=5 VH[3]=0 LL[2]=7 HL[2]=-7"),
        ("gold", "VH[3]=-5 VL[3]=0"),
    ];
    thread::scope(|scope| {
        for (dialect, state) in states {
            scope.spawn(move || {
                let project = Project::new().with("ninepin.toml", format!("dialect = \"{dialect}\""));
                let simulator = Simulator::on_udp(&project, "");
                let host = UdpHost::new(&simulator);
                state.split(' ').for_each(|request| assert_eq!(host.ask(request), "", "{request}"));
                project.ninepin(&format!("params save a.elmo {}", simulator.option())).exits(0);
                project.write("a.toml", "parameters = 'a.elmo'");
                // Into a new drive, and into one that is in this very state.
                for options in ["", "--scenario a.toml"] {
                    let outcome =
                        project.ninepin(&format!("run a.elmo --format json {options}")).exits(0).json();
                    for (name, _) in state.split(' ').filter_map(|request| request.split_once('=')) {
                        assert_eq!(outcome["drive"][name].to_string(), host.ask(name), "{dialect}: {name}");
                    }
                }
            });
        }
    });
}

fn name(command: &Command, index: Option<i32>) -> String {
    index.map_or(command.name.to_owned(), |index| format!("{}[{index}]", command.name))
}

/// Each twice and in any order, so that a limit may be lowered below what it limits. The drive refuses some.
fn scramble(host: &UdpHost, parameters: &[(&Command, Option<i32>)], dice: &mut Dice) {
    let mut left = parameters.repeat(2);
    while !left.is_empty() {
        let (command, index) = left.swap_remove(dice.below(left.len()));
        let name = name(command, index);
        for _ in 0..200 {
            let bound = 1 << dice.below(32);
            let sign = if dice.one_in(3) { -1.0 } else { 1.0 };
            let scale = if command.kind_at(index) == Kind::Float { dice.pick(&[1.0, 7.0, 3e9]) } else { 1.0 };
            let value = sign * dice.below(bound) as f64 / scale;
            let text = if scale == 1.0 { value.to_string() } else { format!("{value:.12e}") };
            if command.value_range(index).is_none_or(|range| range.contains(value))
                && host.ask(&format!("{name}={text}")).is_empty()
            {
                break;
            }
        }
    }
    // With RM=1, a change of an input's function can have started the motor.
    assert_eq!(host.ask("MO=0"), "");
    eventually("the motor to go off", || host.ask("TS=TS").is_empty().then_some(()));
}

#[test]
fn a_saved_file_is_refused_at_its_first_line_with_the_motor_on_and_serves_a_scenario() {
    thread::scope(|scope| {
        for dialect in Dialect::ALL.map(Dialect::id) {
            scope.spawn(move || {
                let project = Project::new().with("ninepin.toml", format!("dialect = \"{dialect}\""));
                let simulator = Simulator::on_udp(&project, "");
                let host = UdpHost::new(&simulator);
                // SP is left beyond its limit.
                for request in ["UM=5", "SP=9000", "VH[2]=500", "UF[2]=0.1", "MO=1"] {
                    assert_eq!(host.ask(request), "");
                }
                project.ninepin(&format!("params save a.elmo {}", simulator.option())).exits(0);
                assert_eq!(host.ask("MO"), "1");
                let outcome =
                    project.ninepin(&format!("run a.elmo --format json {}", simulator.option())).json();
                assert_eq!((&outcome["steps"], &outcome["error"]["vendor_code"]), (&json!(1), &json!(57)));

                project.ninepin("run a.elmo").exits(0);
                project.write("a.toml", "parameters = \"a.elmo\"");
                project.write("b.elmo", "UM; SP; VH[2]; UF[2]");
                let outcome = project.ninepin("run b.elmo --scenario a.toml --format json").exits(0).json();
                assert_eq!(outcome["results"], json!([5, 9000, 500, 0.1]));
            });
        }
    });
}

#[test]
fn a_file_saved_over_a_serial_line_is_grouped_and_explained() {
    on_each_transport(|transport| {
        let project = Project::new().with("a.elmo", "** older\r\n");
        let simulator = Simulator::start(&project, transport, "");
        assert_eq!(simulator.connect().ask("AC=1234"), ";");
        let output = project.ninepin(&format!("params save a.elmo {}", simulator.option())).exits(0);
        assert_has(&output.stderr, "] reading TS\n");
        let text = project.text("a.elmo");
        for part in [
            "** Firmware: ninepin simulated drive",
            "\r\n** Motion\r\nAC=1234                 ** Acceleration of the next move (counts/s²)\r\n",
            "\nLL[3]=0x80000000 ",
            "\n** PP[2]=2 ",
        ] {
            assert_has(&text, part);
        }
    });
}

/// Plays a drive until the command ends. Gives its output and the requests.
fn save_from(project: &Project, reply: impl Fn(&str) -> &'static str) -> (Output, Vec<String>) {
    let (drive, mut requests) = (UdpDrive::new(), Vec::new());
    let mut process = Running::start(project, &format!("params save a.elmo {} {PATIENCE}", drive.option()));
    while process.0.try_wait().unwrap().is_none() {
        let Some((request, host)) = drive.receive() else { continue };
        drive.send(&format!("{request}{}", reply(request.trim_end())), host);
        requests.push(request);
    }
    (process.finish(), requests)
}

fn small_drive(request: &str) -> &'static str {
    match request {
        "HX" => "0;",
        "VR" => "Whistle\rMO=1\n\x0c 2.02;",
        "TS" => "90;",
        "SF" => "101;",
        _ if request.starts_with("UI[") => "7;",
        _ => "\x02?;",
    }
}

#[test]
fn saving_only_reads_and_passes_over_what_is_refused() {
    let project = Project::new();
    let (output, requests) = save_from(&project, small_drive);
    let is_a_read =
        |request: &String| !request.contains('=') && !["SV\r", "LD\r", "RS\r"].contains(&&**request);
    assert!(requests.len() > 1000 && requests.iter().all(is_a_read));
    for line in [
        "passed over ET[1] to ET[1024]: refused with EC 2\n",
        "SF: its value is outside",
        "Saved 25 parameters",
    ] {
        assert_has(&output.stderr, line);
    }
    output.exits(0);
    assert_has(&project.text("a.elmo"), "\n** SF=101 ");
    // The version stayed in its comment.
    let outcome = project.ninepin("run a.elmo --format json").exits(0).json();
    assert_eq!((&outcome["drive"]["MO"], &outcome["drive"]["UI[24]"]), (&json!(0), &json!(7)));
}

#[test]
fn a_drive_of_another_family_is_read_only_if_the_dialect_is_given() {
    for (drive, configured) in [("gold", "simpliq"), ("simpliq", "gold")] {
        let project = Project::new().with("ninepin.toml", format!("dialect = \"{configured}\""));
        let simulator = Simulator::on_udp(&project, &format!("--dialect {drive}"));
        let save = format!("params save a.elmo {}", simulator.option());
        project.ninepin(&save).refuses(&format!("pass `--dialect {drive}`"));
        assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), 1);
        project.ninepin(&format!("{save} --dialect {configured}")).exits(0);
    }
}

#[test]
fn a_save_that_fails_leaves_the_older_file_whole() {
    let project = Project::new().with("a.elmo", "SP=1\n");
    for (at, reply, reason) in [
        ("UI[9]", "seven;", "is no reply to `UI[9]`"),
        ("UI[9]", " ?;", "lost or misread bytes"),
        ("HX", "0x1;", "HX=0"),
    ] {
        save_from(&project, |request| if request == at { reply } else { small_drive(request) })
            .0
            .refuses(reason);
    }
    save_from(&project, |_| "\x02?;").0.refuses("none of its parameters");
    assert_eq!(project.text("a.elmo"), "SP=1\n");
    assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), 1);
}

#[test]
fn a_drive_is_not_read_for_a_file_that_cannot_be_written() {
    let drive = UdpDrive::new();
    for (file, reason) in [("a.ehl", "end the name in `.elmo`"), ("none/a.elmo", "no such folder")] {
        Project::new().ninepin(&format!("params save {file} {}", drive.option())).refuses(reason);
    }
    assert_eq!(drive.receive(), None);
    Project::new().ninepin("params save a.elmo").refuses("--port");
}

#[test]
fn two_files_are_compared_by_value() {
    let project = Project::new()
        .with(
            "a.elmo",
            "SP=1; SP=100 ** the later counts\nUF[1]=0.123456789; UF[2]=2; UI[1]=16777217\nac=500\n",
        )
        .with("b.elmo", "UI[1]=16777216; UF[2]=2.0; UF[1]=0.1234568\nSP=0x64\n")
        .with("c.elmo", "SP=5\nMO=1\n");
    let differences = project.ninepin("params diff a.elmo b.elmo --format json").exits(1).json();
    assert_eq!(
        differences,
        json!([
            {"name": "AC", "meaning": "Acceleration of the next move", "units": "counts/s²", "a": 500, "b": null},
            {"name": "UI[1]", "meaning": "User integers", "units": "", "a": 16777217, "b": 16777216},
        ])
    );
    assert_eq!(project.ninepin("params diff a.elmo a.elmo").exits(0).stdout, "");
    project.ninepin("params diff a.elmo c.elmo").refuses("c.elmo:2:1");
    project.ninepin("params diff a.elmo").refuses("--port");
}

#[test]
fn a_file_is_compared_with_a_drive() {
    let project = Project::new().with("a.elmo", "AC=500; SP=7; UF[1]=0.5\n");
    let drive = UdpDrive::new();
    project.ninepin(&format!("params diff a.elmo a.elmo {}", drive.option())).refuses("cannot be used with");
    let process =
        Running::start(&project, &format!("params diff a.elmo --format json {} {PATIENCE}", drive.option()));
    for (request, reply) in [("HX", "0;"), ("AC", "600;"), ("SP", "\x02?;"), ("UF[1]", "5.000000e-01;")] {
        drive.answer(request, reply);
    }
    let differences = process.finish().exits(1).json();
    let values =
        differences.as_array().unwrap().iter().map(|found| json!([found["name"], found["a"], found["b"]]));
    assert_eq!(Vec::from_iter(values), [json!(["AC", 500, 600]), json!(["SP", 7, null])]);
}
