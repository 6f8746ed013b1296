import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { sample, SAMPLE_CAPTURES, SAMPLE_INPUTS } from "../../../test/support/judging/samples.js";
import { SEEDED } from "../../../test/support/typed-files.js";
import { after, LARGE, openWorkspace, optionsCapture, SMALL } from "../../../test/support/program/viewing.js";
import type { CheckOptions } from "../../pipeline/check.js";
import { footerLines } from "../views/footer.js";
import { BINDINGS } from "./keys.js";
import { layoutOf } from "../views/layout.js";
import { textOf } from "../views/line.js";
import { initialState, reduce } from "./reducer.js";
import type { State } from "./state.js";
import { viewOf } from "../views/view-of.js";

async function open(paths: string[], options?: CheckOptions) {
  const { model } = await openWorkspace(paths, options);
  const start = initialState(model, SMALL);
  const press = (...keys: string[]) => after(start, model, ...keys);
  const rowOf = (state: State) => textOf(viewOf(state, model).row(state.screen.cursor, 100));
  return {
    model,
    start,
    press,
    rowAfter: (...keys: string[]) => rowOf(press(...keys)),
    titleAfter: (...keys: string[]) => viewOf(press(...keys), model).title,
  };
}

const FAILING = [sample("6.1.11-fail.pcap")];
const search = (text: string) => ["/", ...text, "Enter"];

describe("the first screen", () => {
  it("is the timeline of a single run, on its first failed step", async () => {
    expect((await open(FAILING)).rowAfter()).toMatch(/^2 .*SIP INVITE.*FAIL$/);
  });

  it("is on the first unobserved step where the packets pass", async () => {
    expect((await open([sample("6.3.1-pass.pcap")])).rowAfter()).toMatch(/^6 .*UNOBSERVED$/);
  });

  it("is the list of several runs, on the one that failed", async () => {
    const { rowAfter, titleAfter } = await open([sample("6.3.1-pass.pcap"), ...FAILING]);
    expect(rowAfter()).toMatch(/^6\.1\.11 +1 +6\.1\.11-fail\.pcap +192\.0\.2\.10 .*FAIL$/);
    expect(titleAfter("Enter")).toContain("6.1.11 run 1");
  });

  it("is the flows where no test case is recognised", async () => {
    expect((await open([optionsCapture(["Subject: a"])])).start.screen.kind).toBe("flows");
  });
});

describe("a timeline", () => {
  it("goes round its findings in both directions", async () => {
    const { rowAfter } = await open(FAILING, { observations: SAMPLE_INPUTS.observations });
    expect(rowAfter("n")).toMatch(/^13b1 /);
    expect(rowAfter("n", "n")).toMatch(/^2 /);
    expect(rowAfter("N")).toMatch(/^13b1 /);
  });

  it("follows the detail from finding to finding, which keeps its tab", async () => {
    const { press, rowAfter } = await open(FAILING, { observations: SAMPLE_INPUTS.observations });
    expect(rowAfter("Enter", "Tab", "n")).toMatch(/application-id: 7 +FAIL$/);
    expect(rowAfter("Enter", "n", "Esc")).toMatch(/^13b1 /);
    expect(press("Enter", "Enter", "]").screen).toMatchObject({ tab: "Bytes", place: { step: 2 } });
  });

  it("unfolds a branch not taken, and folds it from any of its steps", async () => {
    const { rowAfter } = await open(FAILING);
    const toBranch = search("another branch");
    expect(rowAfter(...toBranch, "→", "↓")).toMatch(/^7b2 .*not taken$/);
    expect(rowAfter(...toBranch, "→", "↓", "←")).toMatch(/^7b1 .*another branch, 4 steps/);
  });

  it("shows tolerated traffic only when asked, and keeps the step selected", async () => {
    const { model, press, rowAfter } = await open([sample("6.2.13-pass.pcap")]);
    const hidden = model.report.runs[0]!.tolerated.length;
    expect(hidden).toBeGreaterThan(0);
    expect(viewOf(press("t"), model).count).toBe(viewOf(press(), model).count + hidden);
    expect(rowAfter("t")).toBe(rowAfter("t", "t"));
  });
});

describe("a search", () => {
  it("takes over n until Esc, and an empty one repeats it", async () => {
    const { rowAfter } = await open(FAILING);
    expect(rowAfter(...search("msrp 200"))).toMatch(/^6 /);
    expect(rowAfter(...search("msrp 200"), "n")).toMatch(/^7a2 /);
    expect(rowAfter(...search("msrp 200"), "Esc", "n")).toMatch(/^10 /);
    expect(rowAfter(...search("msrp 200"), "Esc", ...search(""))).toMatch(/^7a2 /);
  });

  it("finds a folded field, and decrypted content among the flows", async () => {
    expect((await open(FAILING)).rowAfter("Enter", "Tab", ...search("z9hG4bK"))).toMatch(/branch: z9hG4bK/);
    const group = search("mcdata-group-a@");
    const capture = [sample("6.3.1-pass.pcap")];
    expect((await open(capture)).press("f", "a", ...group).notice).toBeUndefined();
    expect((await open(capture, { keys: undefined })).press("f", "a", ...group).notice?.text).toMatch(
      /^Not found/,
    );
  });

  it("does not find a secret", async () => {
    const { press } = await open([optionsCapture(["Authorization: Bearer opensesame"])]);
    expect(press(...search("Bearer")).notice).toBeUndefined();
    expect(press(...search("opensesame")).notice?.text).toMatch(/^Not found/);
  });

  it("goes through a long list in slices, between which Esc stops it", async () => {
    const { model, press, rowAfter } = await open([
      optionsCapture(Array.from({ length: 3000 }, (_, index) => `Subject: s${index}.`)),
    ]);
    const begun = reduce(press("a", "/", ..."s2999."), { kind: "key", key: "Enter" }, model);
    expect(begun.scan).toBeDefined();
    expect(after(begun, model, "Esc")).toMatchObject({
      scan: undefined,
      screen: { kind: "messages", cursor: 0 },
    });

    const decode = vi.spyOn([...model.captures.values()][0]!, "decode");
    expect(rowAfter("a", ...search("s2999."))).toMatch(/^ 3000 /);
    expect(decode.mock.calls.length).toBeLessThan(100);
  });
});

describe("an observation", () => {
  it("needs a verdict by its own key, and asks for a file where none was given", async () => {
    const { press } = await open(FAILING);
    expect(press("n", "o", "Enter").prompt?.question.kind).toBe("verdict");
    expect(press("n", "o", "f", ..."no tik", "←", "c", "Enter", "Enter").request).toMatchObject({
      kind: "observe",
      seen: { verdict: "fail" },
      note: "no tick",
      path: "observations.yaml",
    });
  });

  it("cannot be made of a message", async () => {
    expect((await open(FAILING)).press("o").prompt).toBeUndefined();
  });
});

it("binds no key twice", () => {
  const keys = BINDINGS.flatMap((binding) => binding.keys);
  expect(keys).toEqual([...new Set(keys)]);
});

it("keeps the cursor on a visible row, and can draw it, after any keys", { tags: "slow" }, async () => {
  const names = SAMPLE_CAPTURES.filter((name) =>
    /^(?:5\.1-fail|6\.1\.11-|6\.2\.13-fail|6\.3\.1-|7\.1\.1-pass)/.test(name),
  );
  const { model } = await openWorkspace([
    ...names.map(sample),
    optionsCapture(["broken line"]),
    sample("pixit.yaml"),
  ]);
  const keys = [
    ...BINDINGS.map(({ keys }) => keys[0]!),
    ...Array<string[]>(5).fill(["Enter", "↓", "Tab"]).flat(),
  ];
  const sizes = fc.constantFrom(SMALL, LARGE, { columns: 50, rows: 10 }, { columns: 1, rows: 1 });
  const events = fc.array(fc.oneof({ arbitrary: fc.constantFrom(...keys), weight: 12 }, sizes), {
    minLength: 25,
    maxLength: 40,
  });
  const property = fc.property(fc.nat(names.length + 1), events, (row, all) => {
    let state = after(initialState(model, SMALL), model, "g", ...Array<string>(row).fill("j"), "Enter");
    for (const event of all) {
      state =
        typeof event === "string"
          ? after(state, model, event)
          : reduce(state, { kind: "resize", size: event }, model);
      if (state.request) state = reduce(state, { kind: "done" }, model);
      const view = viewOf(state, model);
      const { list, pane } = layoutOf(state.size, view);
      const { cursor, top } = state.screen;
      expect(cursor).toBeLessThan(Math.max(1, view.count));
      expect(cursor - top).toBeGreaterThanOrEqual(0);
      expect(cursor - top).toBeLessThan(list.rows);
      if (state.size.rows === 1) continue;
      view.row(cursor, list.columns);
      footerLines(state, view, model);
      if (pane.rows > 0) expect(view.pane?.draw(pane).length).toBeLessThanOrEqual(pane.rows);
    }
  });
  fc.assert(property, SEEDED);
});
