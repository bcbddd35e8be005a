//! Tests of scenarios that have rules and choices.

use serde_json::{Value, json};

use crate::client::{Client, each, uri};
use crate::support::Project;
use crate::text::slice;

/// An input between the test of `stopped` and the output is missed.
const RACE: &str = "int stopped\n##go\n    wait(5)\n    if (!stopped)\n        OB[1]=1\n    end\n    wait(5)\nexit\n\
                    #@AUTO_I2\n    OB[1]=0\n    stopped=1\nreturn\n";
const OPEN: &str = "script = 'race.ehl'\n[[input]]\nnumber = 2\nlevel = 1\nat_ms = { min = 1, max = 9 }\noptional = true\n\
                    [[rule]]\nnever = '0'\n[[rule]]\nname = 'stays off'\nnever = 'stopped && OB[1]'\n";

fn open(script: &str, scenario: &str) -> (Project, Client, String) {
    let (project, mut client) = (Project::new().with("race.ehl", script), Client::plain());
    let file = uri(&project, "race.scenario.toml");
    assert_eq!(client.open(&file, scenario), Vec::<Value>::new());
    (project, client, file)
}

fn test(scenario: &str) -> Value {
    json!({ "command": "ninepin.testScenario", "arguments": [scenario, { "runId": "1" }] })
}

#[test]
fn a_test_finds_the_race_and_leads_to_its_line_and_its_rule() {
    let (project, mut client, scenario) = open(RACE, OPEN);
    let result = client.request("workspace/executeCommand", test(&scenario));
    let (verdict, problems) = (&result["verdict"], &result["problems"]);
    assert_eq!([&verdict["passed"], &verdict["failures"][0]["rule"]], [&json!(false), &json!("stays off")]);
    assert_eq!(each(problems, "/location/uri"), [uri(&project, "race.ehl"), scenario.clone()]);
    assert_eq!(slice(RACE, &problems[0]["location"]["range"]), "OB[1]=1");
    assert_eq!(problems[1]["location"]["range"]["start"]["line"], 8);
    for message in each(problems, "/message") {
        assert!(
            message.contains("stopped = 1, OB[1] = 1") && message.contains("between lines 4 and 5"),
            "{message}"
        );
    }

    let keep =
        json!({ "command": "ninepin.keepScenario", "arguments": [scenario, result["failingScenario"]] });
    for name in ["race-failure.scenario.toml", "race-failure-2.scenario.toml"] {
        assert_eq!(client.request("workspace/executeCommand", keep.clone())["uri"], uri(&project, name));
    }
    let kept = project.ninepin("test --format json race-failure.scenario.toml").exits(1).json()[0].take();
    assert_eq!(
        [&kept["failures"][0]["at_ms"], &kept["explored"]],
        [&verdict["failures"][0]["at_ms"], &Value::Null]
    );
}

#[test]
fn a_pass_counts_its_runs_and_one_run_is_no_pass() {
    let (project, mut client, scenario) = open(&RACE.replace("OB[1]=1", "OB[2]=1"), OPEN);
    let result = client.request("workspace/executeCommand", test(&scenario));
    project.write("race.scenario.toml", OPEN);
    let explored = project.ninepin("test --format json").exits(0).json()[0]["explored"].take();
    assert_eq!(result["verdict"], json!({ "passed": true, "failures": [], "explored": explored }));
    assert!(result["summary"].as_str().unwrap().ends_with(&format!("passed in {} runs", explored["runs"])));
    assert!(each(client.received("ninepin/transcript"), "/text").concat().contains("runs, all passed"));

    let result = client.run(&scenario, Value::Null);
    let transcript = result["transcript"].as_str().unwrap();
    assert!(result["verdict"].is_null() && !transcript.contains("passed"), "{result}");
    assert!(transcript.contains("test it to try all its choices"));
}

#[test]
fn a_search_that_is_cut_short_fails_and_so_does_a_strict_test_of_an_idle_rule() {
    let (_project, mut client, scenario) = open(RACE, &format!("max_runs = 1\n{OPEN}"));
    let result = client.request("workspace/executeCommand", test(&scenario));
    assert!(result["verdict"]["passed"] == false && result["failingScenario"].is_null());
    assert!(each(&result["problems"], "/message").concat().contains("cut short"));

    let (_project, mut client, scenario) =
        open(RACE, "script = 'race.ehl'\n[[rule]]\nafter = '0'\nnever = '0'");
    for strict in [false, true] {
        let params =
            json!({ "command": "ninepin.testScenario", "arguments": [scenario, { "strict": strict }] });
        assert_eq!(client.request("workspace/executeCommand", params)["verdict"]["passed"], !strict);
    }
}

#[test]
fn a_long_search_tells_its_runs_and_can_be_cancelled() {
    let endless = "script = 'race.ehl'\nmax_runs = 1000000000000\n[[input]]\nnumber = 3\nlevel = 1\n\
                   at_ms = { min = 1, max = 1e7, step = 0.001 }";
    let (_project, mut client, scenario) = open("##go\nwait(20000)\nexit\n", endless);
    let mut params = test(&scenario);
    params["workDoneToken"] = "search".into();
    let request = client.start("workspace/executeCommand", params);
    while !client.receive("$/progress")["value"]["message"]
        .as_str()
        .is_some_and(|it| it.ends_with("runs so far"))
    {}
    client.notify("window/workDoneProgress/cancel", json!({ "token": "search" }));
    assert_eq!(client.reply(request)["error"]["code"], -32800);
}

#[test]
fn the_chart_of_a_run_has_its_broken_rule() {
    let (_project, mut client, scenario) = open(RACE, "script = 'race.ehl'\n[[rule]]\nnever = 'OB[1]'");
    let result = client.run(&scenario, json!({ "runId": "1", "plot": true }));
    let marked = &result["chart"]["brokenRules"][0];
    assert_eq!(
        [marked["at"].as_f64(), marked["line"].as_f64()],
        [result["broken_rules"][0]["at_ms"].as_f64(), Some(5.0)]
    );
}

#[test]
fn a_failure_reaches_the_editor_masked_and_is_kept_whole() {
    let script = "proc main; waitfor(\"hunter2\"); transmit(\"hunter3\"); endproc";
    let text = "script = 'a.mtscript'\ndirect = true\nsecrets = ['hunter2', 'hunter3']\nexpect.sent = 'hunter3'\n\
                [[remote]]\nsend = { any = ['hunter2', 'hunter3'] }\n";
    let (project, mut client) = (Project::new().with("a.mtscript", script), Client::plain());
    let scenario = uri(&project, "a.scenario.toml");
    client.open(&scenario, text);
    let result = client.request("workspace/executeCommand", test(&scenario));
    assert!(result["failingScenario"].is_string() && !result.to_string().contains("hunter"), "{result}");

    let keep =
        json!({ "command": "ninepin.keepScenario", "arguments": [scenario, result["failingScenario"]] });
    client.request("workspace/executeCommand", keep.clone());
    let kept: toml::Table = project.text("a-failure.scenario.toml").parse().unwrap();
    let chosen = text.replace("{ any = ['hunter2', 'hunter3'] }", "'hunter3'");
    assert_eq!(kept, chosen.parse::<toml::Table>().unwrap());

    client.open(&scenario, &text.replace("hunter", "other"));
    let request = client.start("workspace/executeCommand", keep);
    assert!(client.reply(request)["error"]["message"].as_str().unwrap().contains("test it again"));
}
