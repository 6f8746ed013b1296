/** The shapes of test cases that the step language can express, and how one run of each is read. */
import { describe, expect, it } from "vitest";
import { eventsOf, match, newMatcher, ss, testCases, ue } from "../../../test/support/judging/events.js";

const block = (...steps: string[]) => `{steps: [${steps.join(", ")}]}`;

describe("sessions", () => {
  const session = (n: string, more = "") => [ue(`i${n}`, "INVITE", more), ue(`s${n}`, "SEND sds", more)];
  const tests = testCases({ A: [...session("1"), ue("b", "BYE"), ss("n", "MESSAGE note")] });
  const run = ["UE INVITE @a", "UE SEND sds @a", "UE BYE @a", "SS MESSAGE note"];

  it("takes a MESSAGE after the release", () => {
    expect(match(tests, run)).toEqual(["A: i1=1 s1=2 b=3 n=4"]);
  });

  it("lets the side release that did not invite", () => {
    const released = testCases({ A: [...session("1"), ss("b", "BYE")] });
    expect(match(released, [...run.slice(0, 2), "SS BYE @a"])).toEqual(["A: i1=1 s1=2 b=3"]);
  });

  it("holds two sessions, one after the other", () => {
    const twice = testCases({ A: [...session("1"), ue("b1", "BYE"), ...session("2"), ue("b2", "BYE")] });
    const second = run.slice(0, 3).map((line) => line.replace("@a", "@b"));
    expect(match(twice, [...run.slice(0, 3), ...second])).toEqual(["A: i1=1 s1=2 b1=3 i2=4 s2=5 b2=6"]);
  });

  it("keeps named dialogs apart", () => {
    const named = testCases({
      A: [ue("i1", "INVITE", "dialog: x"), ue("i2", "INVITE", "dialog: y"), ue("by", "BYE", "dialog: y")],
    });
    const both = ["UE INVITE @a", "UE INVITE @b"];
    expect(match(named, [...both, "UE BYE @b"])).toEqual(["A: i1=1 i2=2 by=3"]);
    expect(match(named, [...both, "UE BYE @a"])).toEqual(["A: i1=1 i2=2 by=- +3"]);
  });

  it("passes over keep-alives, but for the one that a step awaits", () => {
    const bound = testCases({ A: [ue("i", "INVITE"), ue("e", "SEND empty"), ue("s", "SEND sds")] });
    const alive = "UE SEND empty @a ~~";
    expect(match(bound, ["UE INVITE @a", alive, alive, "UE SEND sds @a"])).toEqual(["A: i=1 e=2 s=4"]);
    expect(match(bound, ["UE INVITE @a", alive])).toEqual(["A: i=1 e=2 s=-"]);
  });

  it("gives each chunk to the step that takes it", () => {
    const chunk = (id: string, at: string) => ue(id, "SEND", `chunks: [${at}]`);
    const whole = block(chunk("w", "only"));
    const chunked = block(`{repeat: [${chunk("c", "first, middle")}]}`, chunk("l", "last"));
    const either = testCases({ A: [ue("i", "INVITE"), `either: [${whole}, ${chunked}]`] });
    expect(match(either, ["UE INVITE @a", "UE SEND @a"])).toEqual(["A: i=1 w=2"]);
    expect(match(either, ["UE INVITE @a", "UE SEND @a (first,middle,last)"])).toEqual(["A: i=1 c=2 c=2 l=2"]);
  });

  it("has no limit to a session's length", () => {
    const long = testCases({ A: [ue("i", "INVITE"), `repeat: [${ue("s", "SEND sds")}]`, ue("b", "BYE")] });
    const { matcher, runs } = newMatcher(long);
    for (const event of eventsOf(["UE INVITE @a", ...Array(3000).fill("UE SEND sds @a"), "UE BYE @a"]))
      matcher.accept(event);
    expect(runs.map(({ path, surplus }) => [path.length, surplus.length])).toEqual([[3002, 0]]);
  });
});

describe("one fault is one deviation", () => {
  const both = block(ue("a", "SEND both"));
  const apart = block(ue("b1", "SEND delivered"), ue("b2", "SEND read"));
  const tests = testCases({
    A: [ss("i", "INVITE"), `either: [${both}, ${apart}]`, ss("s", "SEND sds"), ue("e", "BYE")],
  });
  const around = (...sent: string[]) => [
    "SS INVITE @a",
    ...sent.map((kind) => `UE SEND ${kind} @a`),
    "SS SEND sds @a",
    "UE BYE @a",
  ];

  it.each([
    ["a wrong request is bound to the waiting step", ["other"], "i=1 a=2! s=3 e=4"],
    ["a surplus request does not move the run to another branch", ["both", "read"], "i=1 a=2 s=4 e=5 +3"],
    ["of two equal requests the first is the step's", ["both", "both"], "i=1 a=2 s=4 e=5 +3"],
    ["a missing request takes the shortest branch", [], "i=1 a=- s=2 e=3"],
    ["a request that comes late is still its step's", ["read", "delivered"], "i=1 b1=3 b2=2 s=4 e=5"],
    ["an unreadable request takes the step that it could be", ["?"], "i=1 a=2 s=3 e=4"],
  ])("%s", (_, sent, expected) => {
    expect(match(tests, around(...sent))).toEqual([`A: ${expected}`]);
  });

  it("never takes a later step's request for a wrong one, however much was lost", () => {
    expect(match(tests, ["SS INVITE @a", "UE BYE @a"])).toEqual(["A: i=1 a=- s=- e=2"]);
  });

  it("does not blame the UE to spare the SS an omission", () => {
    expect(match(tests, ["SS INVITE @a", "UE SEND both @a", "UE BYE @a"])).toEqual(["A: i=1 a=2 s=- e=3"]);
  });
});

describe("groups of steps", () => {
  it("takes parallel blocks in any interleaving, tolerated methods included", () => {
    const register = block(ue("r1", "REGISTER first"), ue("r2", "REGISTER second"));
    const login = block(ue("g", "GET login"), ue("p", "POST token"));
    const tests = testCases({ A: [`parallel: [${register}, ${login}]`, ue("u", "PUBLISH")] });
    const [r1, r2, g, p, u] = ["REGISTER first", "REGISTER second", "GET login", "POST token", "PUBLISH"].map(
      (one) => `UE ${one} ~`,
    );
    expect(match(tests, [g, r1, p, "UE OPTIONS ~", r2, u])).toEqual(["A: g=1 r1=2 p=3 r2=5 u=6"]);
    expect(match(tests, [r1, r2, g, u])).toEqual(["A: r1=1 r2=2 g=3 p=- u=4"]);
    expect(match(tests, [r1, g, g, r2, p, u])).toEqual(["A: r1=1 g=2 r2=4 p=5 u=6"]);
    expect(match(tests, [r1, g, r1, g, r2, p, u])).toEqual([
      "A: r1=1 g=2 r2=- p=- u=-",
      "A: r1=3 g=4 r2=5 p=6 u=7",
    ]);
  });

  it("counts an optional block that was begun as taken", () => {
    const tests = testCases({
      A: [`optional: [${ue("d", "MESSAGE find")}, ${ss("f", "MESSAGE found")}]`, ue("p", "POST")],
    });
    expect(match(tests, ["UE MESSAGE find"])).toEqual(["A: d=1 f=- p=-"]);
    expect(match(tests, ["UE POST"])).toEqual(["A: p=1"]);
  });

  it("lets a response choose the branch", () => {
    const answer = (status: number, next: string) =>
      block(`{id: r${status}, from: SS, message: SIP ${status}, answers: m}`, next);
    const tests = testCases({
      A: [
        ue("m", "MESSAGE sds"),
        `either: [${answer(200, ue("x", "GET"))}, ${answer(486, ue("y", "POST"))}]`,
      ],
    });
    expect(match(tests, ["UE MESSAGE sds >486", "UE POST"])).toEqual(["A: m=1 y=2"]);
    expect(match(tests, ["UE MESSAGE sds >486", "UE GET"])).toEqual(["A: m=1 y=2!"]);
    expect(match(tests, ["UE MESSAGE sds >486"])).toEqual(["A: m=1 y=-"]);
  });

  it("takes an option that begins with a provisional response where that came", () => {
    const ringing = `optional: [{id: r, from: SS, message: SIP 183, answers: i}, ${ue("p", "PRACK")}]`;
    const tests = testCases({ A: [ue("i", "INVITE"), ringing, ue("b", "BYE")] });
    expect(match(tests, ["UE INVITE @a >183 >200", "UE BYE @a"])).toEqual(["A: i=1 p=- b=2"]);
    expect(match(tests, ["UE INVITE @a", "UE BYE @a"])).toEqual(["A: i=1 b=2"]);
  });

  it("lets the PICS choose the branch, and leaves both open without it", () => {
    const branches = `either: [{pics: {pc_X: true}, steps: [${ue("x", "GET")}]}, {pics: {pc_X: false}, steps: []}]`;
    const tests = testCases({ A: ["parameters: {pc_X: {text: x}}", ue("m", "MESSAGE sds"), branches] });
    expect(match(tests, ["UE MESSAGE sds"], { pixit: { pc_X: "TRUE" } })).toEqual(["A: m=1 x=-"]);
    expect(match(tests, ["UE MESSAGE sds"], { pixit: { pc_X: "false" } })).toEqual(["A: m=1"]);
    expect(match(tests, ["UE MESSAGE sds", "UE GET"])).toEqual(["A: m=1 x=2"]);
  });

  it("closes a branch by only-if, and only prefers one by if", () => {
    const either = (key: string) =>
      `either: [{${key}: {step m:version: ONE}, steps: [${ue("x", "GET")}]}, ${block(ue("y", "POST"))}]`;
    const [closing, preferring] = ["only-if", "if"].map((key) =>
      testCases({ A: [ss("m", "MESSAGE sds"), either(key)] }),
    );
    expect(match(closing, ["SS MESSAGE sds=TWO", "UE GET"])).toEqual(["A: m=1 y=2!"]);
    expect(match(preferring, ["SS MESSAGE sds=TWO", "UE GET"])).toEqual(["A: m=1 x=2"]);
    expect(match(preferring, ["SS MESSAGE sds=TWO"])).toEqual(["A: m=1 y=-"]);
  });

  it("counts the rounds of a repeat, by a parameter where one is given", () => {
    const copies = `{repeat: [${ue("c", "MESSAGE sds")}], times: {default: 3, parameter: px_N, minus: 1}}`;
    const tests = testCases({
      A: ["parameters: {px_N: {text: n}}", ue("f", "MESSAGE sds"), copies, ss("n", "MESSAGE note")],
    });
    const sent = (count: number) => [...Array(count).fill("UE MESSAGE sds #1"), "SS MESSAGE note #1"];
    expect(match(tests, sent(3))).toEqual(["A: f=1 c=2 c=3 n=4"]);
    expect(match(tests, sent(2))).toEqual(["A: f=1 c=2 c=- n=3"]);
    expect(match(tests, sent(4))).toEqual(["A: f=1 c=2 c=3 n=5 +4"]);
    expect(match(tests, sent(4), { pixit: { px_N: "4" } })).toEqual(["A: f=1 c=2 c=3 c=4 n=5"]);
  });

  it("binds a forbidden request only while its timer runs", () => {
    const never = "{id: no, from: UE, never: SIP MESSAGE, known-by: {reason: note}, within: TDU2}";
    const tests = testCases({ A: [ss("m", "MESSAGE sds"), never] });
    expect(match(tests, ["SS MESSAGE sds", "UE MESSAGE note +14"])).toEqual(["A: m=1 no=2"]);
    expect(match(tests, ["SS MESSAGE sds", "UE MESSAGE note +16"])).toEqual(["A: m=1", "unexplained 2"]);
  });
});
