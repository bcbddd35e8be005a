/** Stopping at a broken rule, and at the failure that a search has found. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { Session } from "./session.mjs";

const drive = {
  file: "a.ehl",
  text: `int count
##go
    count = 1
    count = 2 @cause
    wait(100) @after
    count = 3 @last
exit
`,
};
const router = {
  file: "a.mtscript",
  text: `integer count;
proc main;
    count = 1;
    count = 2; @cause
    wait(100); @after
    count = 3; @last
endproc
`,
};
const exceptionOf = (session) => session.ask("exceptionInfo", { threadId: 1 });

for (const sample of [drive, router]) {
  test(`${sample.file}: from a broken rule back to its cause, and on to the verdict`, async (t) => {
    const scenario = "[[rule]]\nname = 'small'\nalways = 'count < 2'\n[[rule]]\nname = 'low'\nnever = 'count > 1'";
    const session = await Session.atEntry(t, { ...sample, scenario });
    assert.match((await session.goTo("continue", "exception", "after")).text, /"small" is broken.*count = 2/);
    const { exceptionId, description } = await exceptionOf(session);
    assert.equal(exceptionId, "broken-rule");
    assert.match(description, /"small" is broken.*\n"low" is broken/);

    await session.goTo("stepBack", "step", "cause");
    assert.equal(await session.evaluate("count"), "1");
    await assert.rejects(exceptionOf(session), /has not failed/);
    await session.goTo("continue", "exception", "after");
    assert.equal((await session.go("continue")).reason, "terminated");
    assert.match(session.console, /FAILED: world\.scenario\.toml\n {2}the rule "small"/);
  });

  test(`${sample.file}: a rule that the end breaks stops there`, async (t) => {
    const session = await Session.atEntry(t, { ...sample, scenario: "[[rule]]\nfinally = 'count < 1'" });
    assert.match((await session.go("continue")).text, /count = 3/);
    assert.equal((await session.go("stepBack")).reason, "step");
  });

  test(`${sample.file}: a search's failure takes its scenario's place, and stops at a failed expectation`, async (t) => {
    const session = await Session.atEntry(
      t,
      { ...sample, scenario: "[" },
      { failingScenario: "expect.variables.count = 9" },
    );
    assert.equal((await session.go("continue")).reason, "exception");
    assert.match((await exceptionOf(session)).description, /variables\.count: expected 9, got 3/);
    assert.equal(await session.evaluate("count"), "3");
    assert.equal((await session.go("stepBack")).reason, "step");
    assert.equal((await session.go("continue")).reason, "exception");
    assert.equal((await session.go("continue")).reason, "terminated");
  });
}

test("a rule that is broken in a wait stops the clock there", async (t) => {
  const session = await Session.atEntry(t, { ...drive, scenario: "[[rule]]\nalways = '$ms < 40'" });
  await session.goTo("continue", "exception", "after");
  assert.match((await session.values("Device")).clock, /^(40\b|0\.040)/);
});

test("one run of a scenario with choices is no pass", async (t) => {
  const scenario = "[[input]]\nnumber = 2\nlevel = 1\noptional = true\n[expect]\nvariables.count = 3";
  const session = await Session.atEntry(t, { ...drive, scenario });
  assert.equal((await session.go("continue")).reason, "terminated");
  assert.match(session.console, /no failure in this one run/);
  assert.doesNotMatch(session.console, /passed/);
});

test("a search's failure takes its masked texts from the scenario", async (t) => {
  const masked = '{ "$masked" = "*******", place = 0 }';
  const session = await Session.atEntry(
    t,
    { file: "a.mtscript", text: 'proc main;\n    transmit("hunter2");\nendproc\n', scenario: "secrets = ['hunter2']" },
    { failingScenario: `# A failure.\n\nsecrets = [${masked}]\nexpect.sent.not_contains = ${masked}` },
  );
  assert.equal((await session.go("continue")).reason, "exception");
  assert.match((await exceptionOf(session)).description, /^sent: .*got "\*{7}"/);
});
