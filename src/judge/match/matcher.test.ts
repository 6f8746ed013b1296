/** How traffic is cut into runs, and which test case each is taken for. */
import { describe, expect, it, vi } from "vitest";
import {
  eventsOf,
  match,
  newMatcher,
  recognise,
  ss,
  testCases,
  ue,
} from "../../../test/support/judging/events.js";

const originated = (value: string) => [ue("s", `MESSAGE sds=${value}`), ss("n", "MESSAGE note=DELIVERED")];
const named = (value: string) => [recognise(`step s:version: {none-of: [${value}]}`), ...originated(value)];

describe("where a run ends", () => {
  const tests = testCases({ A: originated("TEXT") });
  const [sds, note] = ["UE MESSAGE sds=TEXT", "SS MESSAGE note=DELIVERED"];

  it("finds runs back to back", () => {
    expect(match(tests, [sds, note, sds, note])).toEqual(["A: s=1 n=2", "A: s=3 n=4"]);
  });

  it("reports a failed attempt that a good one follows", () => {
    expect(match(tests, [`${sds} #1`, `${sds} #2`, `${note} #2`])).toEqual(["A: s=1 n=-", "A: s=2 n=3"]);
    expect(match(tests, [`${sds} #1`, `${sds} #1 +60`, `${note} #1`])).toEqual(["A: s=1 n=-", "A: s=2 n=3"]);
  });

  it("calls a second request surplus where the SS answers the first", () => {
    expect(match(tests, [`${sds} #1`, `${sds} #2`, `${note} #1`])).toEqual(["A: s=1 n=3 +2"]);
  });

  it("leaves what follows the last message to others", () => {
    expect(match(tests, [sds, note, "UE POST"])).toEqual(["A: s=1 n=2", "unexplained 3"]);
  });

  it("does not mend a run's gap with the next run's requests", () => {
    const discovery = `optional: [${ue("d", "MESSAGE discovery")}]`;
    const upload = testCases({
      A: [discovery, ue("u", "POST"), ue("f", "MESSAGE fd"), ss("n", "MESSAGE note")],
    });
    const rest = ["UE MESSAGE fd", "SS MESSAGE note"];
    expect(match(upload, ["UE MESSAGE discovery", ...rest, "UE POST", ...rest])).toEqual([
      "A: d=1 u=- f=2 n=3",
      "A: u=4 f=5 n=6",
    ]);
  });

  it("begins a new run rather than stretch a whole one by an optional round", () => {
    const round = `optional: [${ue("t", "MESSAGE sds=TWO")}]`;
    const optional = testCases({ A: [ue("s", "MESSAGE sds=ONE"), round] });
    expect(match(optional, ["UE MESSAGE sds=ONE", "UE MESSAGE sds=ONE"])).toEqual(["A: s=1", "A: s=2"]);
  });

  it("does not give an abandoned session the next one's notification", () => {
    const session = testCases({ A: [ue("i", "INVITE"), ue("b", "BYE"), ss("n", "MESSAGE note")] });
    const attempt = (name: string) => [`UE INVITE @${name}`, `UE BYE @${name}`];
    expect(match(session, [...attempt("a"), ...attempt("b"), "SS MESSAGE note"])).toEqual([
      "A: i=1 b=2 n=-",
      "A: i=3 b=4 n=5",
    ]);
  });

  it("tells a run inside a session from a surplus request there", () => {
    const both = testCases({ A: originated("TEXT"), B: [ue("i", "INVITE"), ue("b", "BYE")] });
    expect(match(both, ["UE INVITE @a", sds, note, "UE BYE @a"]).sort()).toEqual([
      "A: s=2 n=3",
      "B: i=1 b=4",
    ]);
    expect(match(both, ["UE INVITE @a", sds, "UE BYE @a"])).toEqual(["B: i=1 b=3 +2"]);
  });

  describe("of several rounds", () => {
    const round = (id: string, value: string) => [
      `{id: a${id}, action: sends}`,
      ue(`s${id}`, `MESSAGE sds=${value}`),
      ss(`n${id}`, `MESSAGE note=${value}`),
    ];
    const rounds = testCases({ A: [...round("1", "ONE"), ...round("2", "TWO")] });
    const sent = (asked: string, answered = asked) => [
      `UE MESSAGE sds=${asked}`,
      `SS MESSAGE note=${answered}`,
    ];

    it("fails a wrong second round where the SS goes on with it", () => {
      expect(match(rounds, [...sent("ONE"), ...sent("ONE", "TWO")])).toEqual(["A: s1=1 n1=2 s2=3 n2=4"]);
    });

    it("starts a new run where the SS starts again", () => {
      expect(match(rounds, [...sent("ONE"), ...sent("ONE"), ...sent("TWO")])).toEqual([
        "A: s1=1 n1=2 s2=- n2=-",
        "A: s1=3 n1=4 s2=5 n2=6",
      ]);
    });

    it("stays one run where the SS alters the second round", () => {
      expect(match(rounds, [...sent("ONE"), ...sent("TWO", "ONE")])).toEqual(["A: s1=1 n1=2 s2=3 n2=4!"]);
    });

    it("lets the SS's messages show that the capture begins in the second round", () => {
      expect(match(rounds, sent("TWO"))).toEqual(["A: s1=- n1=- s2=1 n2=2"]);
    });
  });
});

describe("which test case it is", () => {
  const siblings = testCases({ A: named("TEXT"), B: named("STATUS") });
  const note = "SS MESSAGE note=DELIVERED";

  it("goes by what the traffic declares", () => {
    expect(match(siblings, ["UE MESSAGE sds=STATUS", note])).toEqual(["B: s=1 n=2"]);
  });

  it("reports a tie where that cannot be read, unless one was asked for", () => {
    expect(match(siblings, ["UE MESSAGE sds=?", note])).toEqual(["A|B: s=1 n=2"]);
    expect(match(siblings, ["UE MESSAGE sds=?", note], { asked: "B" })).toEqual(["B: s=1 n=2"]);
  });

  it("finds no run in another service's traffic, unless one was asked for", () => {
    expect(match(siblings, ["UE MESSAGE sds=BINARY", note])).toEqual(["not A: s=1 n=2"]);
    expect(match(siblings, ["UE MESSAGE sds=BINARY", note], { asked: "A" })).toEqual(["A: s=1 n=2"]);
  });

  it("finds no run where neither side keeps to the test case", () => {
    const tests = testCases({ A: originated("TEXT") });
    expect(match(tests, ["UE MESSAGE sds=OTHER", "SS MESSAGE note=READ"])).toEqual(["not A: s=1 n=2!"]);
    expect(match(tests, ["UE MESSAGE sds=OTHER"], { tail: 60 })).toEqual(["A: s=1 n=-"]);
  });

  it("lets the SS name the test case against the UE's declaration", () => {
    const tests = testCases({
      A: named("TEXT"),
      B: [...named("STATUS").slice(0, 2), ss("n", "MESSAGE note=READ")],
    });
    expect(match(tests, ["UE MESSAGE sds=TEXT", "SS MESSAGE note=READ"])).toEqual(["B: s=1 n=2"]);
  });

  describe("beside a shorter sibling", () => {
    const longer = [ss("s", "MESSAGE sds=DELIVERY"), ue("n", "MESSAGE note")];

    it("a silent UE stays in the test case that the SS runs", () => {
      const tests = testCases({ A: [ss("s", "MESSAGE sds=NOTHING")], B: longer });
      expect(match(tests, ["SS MESSAGE sds=DELIVERY"], { tail: 60 })).toEqual(["B: s=1 n=-"]);
    });

    it("and never passes as the sibling where the SS does not tell them apart", () => {
      const tests = testCases({ A: longer.slice(0, 1), B: longer });
      expect(match(tests, ["SS MESSAGE sds=DELIVERY"], { tail: 60 })).toEqual(["A|B: s=1"]);
      expect(match(tests, ["SS MESSAGE sds=DELIVERY", "UE MESSAGE note"])).toEqual(["B: s=1 n=2"]);
    });

    it("an SS that stays silent has run the shorter one", () => {
      const tests = testCases({ A: originated("TEXT"), B: originated("TEXT").slice(0, 1) });
      expect(match(tests, ["UE MESSAGE sds=TEXT"], { tail: 60 })).toEqual(["B: s=1"]);
      expect(match(tests, ["UE MESSAGE sds=TEXT"], { tail: 5 })).toEqual(["A|B: s=1 n=-"]);
    });
  });

  it("keeps the rest of a run that was asked for, where no sign can name it", () => {
    const tests = testCases({
      A: [recognise(undefined, "step i:reason: call"), ue("i", "INVITE call"), ue("b", "BYE")],
    });
    expect(match(tests, ["UE BYE @a"], { asked: "A" })).toEqual(["rest of A: i=- b=1"]);
    expect(match(tests, ["UE BYE @a"])).toEqual(["unexplained 1"]);
  });

  it("says nothing of tolerated traffic that no sign makes a run", () => {
    const tests = testCases({
      A: [recognise(undefined, "step p:reason: token"), ue("r", "REGISTER"), ue("p", "POST token")],
    });
    expect(match(tests, ["UE REGISTER ~"])).toEqual([]);
  });
});

describe("as the requests come", () => {
  it("hands a run on as soon as it is over", () => {
    const { matcher, found } = newMatcher(testCases({ A: originated("TEXT") }));
    const [sds, note] = eventsOf(["UE MESSAGE sds=TEXT", "SS MESSAGE note=DELIVERED"]);
    matcher.accept(sds);
    expect([found, matcher.openFrom]).toEqual([[], 1]);
    matcher.accept(note);
    expect([found, matcher.openFrom]).toEqual([["A: s=1 n=2"], undefined]);
  });

  it("waits for an optional last step until the guard time is up", () => {
    const { matcher, found } = newMatcher(
      testCases({ A: [ue("s", "MESSAGE sds"), `optional: [${ue("g", "GET")}]`] }),
    );
    matcher.accept(eventsOf(["UE MESSAGE sds"])[0]);
    matcher.advanceTo(29);
    expect(found).toEqual([]);
    matcher.advanceTo(31);
    expect(found).toEqual(["A: s=1"]);
  });

  it("asks as often for each run, however many came before and whatever else is loaded", () => {
    const questions = (runs: number, others: number) => {
      const more = Array.from({ length: others }, (_, index) => [
        `X${index}`,
        [ss("i", "INVITE"), ue("m", "MESSAGE sds")],
      ]);
      const { matcher, inspector } = newMatcher(
        testCases({ A: originated("TEXT"), ...Object.fromEntries(more) }),
      );
      const fit = vi.spyOn(inspector, "fit");
      const run = ["UE MESSAGE sds=TEXT", "SS MESSAGE note=DELIVERED"];
      for (const event of eventsOf(Array(runs).fill(run).flat())) matcher.accept(event);
      return fit.mock.calls.length / runs;
    };
    expect(questions(200, 40)).toBe(questions(2, 0));
  });

  it("asks little about each request of a flood that begins no run", () => {
    const { matcher, inspector } = newMatcher(testCases({ A: [...originated("TEXT"), ue("b", "BYE")] }));
    const fit = vi.spyOn(inspector, "fit");
    for (const event of eventsOf(Array(400).fill("SS MESSAGE note=DELIVERED"))) matcher.accept(event);
    matcher.finish();
    expect(fit.mock.calls.length / 400).toBeLessThan(3);
  });
});
