import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/common/errors.js";
import { compileRules } from "../../src/rules/compile.js";
import { findRuleFiles } from "../../src/rules/read/files.js";
import { importRules, type Draft } from "../../src/import/import.js";
import { readText } from "../../src/import/read/read-text.js";
import { contentOf, fixture, flat, folderOf, importText, tabbed } from "./support.js";
import { compiled, inWords, rowsOf, testCase } from "../support/judging/rule-files.js";

const STATUS = fixture("status.txt");
const COLUMNS = "Information Element|Value/remark|Comment|Reference|Condition|";

function problemsOf(drafts: readonly Draft[]): readonly unknown[] {
  // The shipped test cases cost most of the time, and a draft needs none of them.
  const files = findRuleFiles({ user: folderOf(drafts) }).filter(
    ({ origin, path }) =>
      origin === "user" || !/^(?:36.579-7|procedures|core)\/|sign-in\/(?!parameters)/.test(path),
  );
  return compileRules(files).problems.filter(({ place }) => !place.startsWith("rules/"));
}

/** The one draft of a text, which must load. */
function draftOf(source: string) {
  const drafts = importText(tabbed(source));
  expect(problemsOf(drafts)).toEqual([]);
  return {
    ...contentOf(drafts[0]),
    counts: drafts[0]?.rows,
    todos: drafts[0]?.todos.map(({ text }) => text),
  };
}

function defaultTable(name: string, rows: readonly string[]) {
  const draft = draftOf([`Table 9.9.9-1: ${name}`, COLUMNS, ...rows].join("\n"));
  return { ...draft, rows: draft.tables["9.9.9-1"].rows };
}

function behaviour(rows: readonly string[]) {
  return draftOf(
    ["Table 9.2.1.3.2-1: Main Behaviour", "St|Procedure|U - S|Message|TP|Verdict|", ...rows].join("\n"),
  );
}

describe("a test case", () => {
  it("becomes its purposes, steps and tables", () => {
    const { purposes, steps, tables, recognise, counts, todos } = draftOf(STATUS);
    expect(todos).toEqual([]);
    expect(counts).toEqual({ converted: 15, total: 15 });
    expect(purposes).toEqual({
      1: "The phone sends the status that the user picks.",
      2: "It takes the receipt and shows it.",
    });
    expect(steps).toMatchObject([
      { id: "1", action: 'Make the user pick status "1".' },
      { id: "2", from: "UE", message: "SIP MESSAGE", tp: "1", table: "9.1.1-step-2" },
      { id: "3", from: "SS", message: "SIP 202", answers: "2", table: "5.5.2.17.2-1" },
      { id: "4", table: "9.1.1.3.3-4", "known-by": { "body/signalling/message-type": "SDS NOTIFICATION" } },
      { id: "5", answers: "4", table: "5.5.2.17.1.1-1", conditions: "MESSAGE-RSP" },
      { id: "6", observe: expect.stringContaining("Look at the screen"), tp: "2" },
    ]);
    expect(tables["9.1.1.3.3-1"]).toEqual({
      name: "SIP MESSAGE",
      derives: "5.5.2.7.1-1",
      conditions: "MCDATA_SDS",
      rows: {
        "header/Accept-Contact[+g.3gpp.mcdata.sds]": "present",
        "header/Accept-Contact[+g.3gpp.mcdata.sds]/require": "present",
        "header/Record-Route": "absent",
        "body/mcdata-info": { table: "9.1.1.3.3-2" },
        "body/signalling": { is: "protected", table: "5.5.3.8.1-1" },
        "body/payload": { table: "9.1.1.3.3-3" },
      },
    });
    expect(tables["9.1.1-step-2"].rows).toEqual({ "body/signalling/disposition-request": "DELIVERY" });
    expect(tables["9.1.1.3.3-3"].rows).toEqual({
      "payload/content-type": "ENHANCED STATUS",
      "payload/data": "1",
    });
    expect(tables["9.1.1.3.3-5"].rows).toEqual({
      "message-type": { is: "SDS NOTIFICATION", stimulus: "true" },
      "notification-type": { is: "DELIVERED", stimulus: "true" },
      "date-and-time": "now",
      "message-id": { "same-as": "peer-request", stimulus: "true" },
    });
    expect(tables["9.1.1.3.3-6"].void).toBe("true");
    expect(recognise.signs[0].if).toEqual({
      "step 2:body/signalling/message-type": "SDS SIGNALLING PAYLOAD",
    });
  });

  it.each([
    ["one cell to a line", flat(STATUS)],
    [
      "no-break spaces and bookmarks",
      tabbed(STATUS).replaceAll(" ", "\u00a0").replaceAll("\nTable", "\n[bookmark: _Toc1]Table"),
    ],
    ["the pages of a PDF edition", fixture("status-pages.txt")],
    ["headings on two lines", tabbed(STATUS).replace(/^(9[\d.]+) /gm, "$1\n")],
    ["a cell that ends in an empty paragraph", tabbed(STATUS).replace("of the bench\n", "of the bench\n\n")],
  ])("reads the same with %s", (_, text) => {
    expect(importText(text)).toEqual(importText(tabbed(STATUS)));
  });

  it("keeps a row that it does not know, in the layout without columns", () => {
    const [draft] = importText(
      flat(STATUS.replace("Message ID|", 'Colour of the day|"blue"||||\nMessage ID|')),
    );
    expect(draft?.todos.map(({ text }) => text)).toEqual([
      'The element is not known. The row: Colour of the day | "blue"',
    ]);
  });

  it.each([
    [
      "a table that is not held",
      "Table 5.5.3.2.1-3|",
      "Table 5.5.99-1|",
      "no Table 5.5.99-1 here or among the default tables, so Table 5.5.3.2.1-3 stands in",
    ],
    ["a void table", "Table 5.5.2.7.2-1|", "Table 9.1.1.3.3-6|", "Table 9.1.1.3.3-6 is void"],
    ["the other side's table", "Table 5.5.2.7.2-1|", "Table 5.5.2.7.1-1|", "so Table 5.5.2.7.2-1 stands in"],
    ["a table that derives from itself", "Table 5.5.3.2.1-3|", "Table 9.1.1.3.3-2|", "leads back"],
    ["a misnumbered table", "in Table 9.1.1.3.3-5", "in Table 9.7.3.3-5", "so Table 9.1.1.3.3-5 stands in"],
    [
      "a table that no step uses",
      "in Table 9.1.1.3.3-5",
      "in Table 9.7.3.3-9",
      "Table 9.1.1.3.3-5 is used by no step",
    ],
    [
      "a caption with another clause's number",
      "Table 9.1.1.3.3-5:",
      "Table 6.3.1.3.3-5:",
      "drafted as 9.1.1-6.3.1.3.3-5",
    ],
    ["a caption with a wrong step", "(step 4,", "(step 44,", "names step 44"],
    ["a new PIXIT name", "px_MCDATA_Group_A", "px_Bench_Group", "px_Bench_Group is a new PIXIT name"],
    ["bits that contradict their comment", '"00000010"', '"00000011"', "the bits mean READ"],
    ["a demand in a comment", "The group of the bench", "It shall be short", "It shall be short"],
    [
      "a copy from a message that is not the last",
      "received in MESSAGE",
      "received in BYE",
      "same value as received in BYE",
    ],
    ["contents for further study", "Table 9.1.1.3.3-1:", "FFS\nTable 9.1.1.3.3-1:", "says: FFS"],
    [
      "a quoted requirement",
      "9.1.1.3.2 Test",
      "9.1.1.2 Conformance requirements\n[TS 1.2, clause 3.4]\nBe kind.\n9.1.1.3.2 Test",
      "TS 1.2 3.4 requires (whole under requirements): Be kind.",
    ],
    ["a test purpose that is not stated", "|2|P|", "|7|P|", "test purposes (7)"],
    [
      "a condition that no table implements",
      "condition MCDATA_SDS",
      "condition BANANA",
      "the condition BANANA",
    ],
    ["a cell too many", "Record-Route|not present||||", "Record-Route|not present||||odd|", "odd"],
  ])("leaves a to-do for %s, and still loads", (_, from, to, todo) => {
    expect(draftOf(STATUS.replace(from, to)).todos).toContainEqual(expect.stringContaining(todo));
  });
});

describe("steps", { tags: "slow" }, () => {
  const shape = (nodes: Record<string, never>[]): unknown[] =>
    nodes.flatMap(({ id, either, optional, repeat, parallel }): unknown => {
      if (parallel) return { parallel: (parallel as { steps: [] }[]).map(({ steps }) => shape(steps)) };
      if (either) return { either: (either as { steps: [] }[]).map(({ steps }) => shape(steps)) };
      if (optional ?? repeat) return { [optional ? "optional" : "repeat"]: shape(optional ?? repeat ?? []) };
      return String(id).startsWith("to-do") ? [] : id;
    });
  const send = (label: string, text = "Data"): string => `${label}|${text}|-->|MSRP SEND|-|-|`;
  const exception = (text: string): string => `-|EXCEPTION: ${text}|-|-|-|-|`;

  const BESIDE = [
    "Table 9.2.1.3.2-2: Parallel behaviour",
    "St|Procedure|U - S|Message|TP|Verdict|",
    "1|It publishes|-->|SIP PUBLISH|-|-|",
    "2|Fine|<--|SIP 200 (OK)|-|-|",
  ];

  it("runs a parallel behaviour beside the steps that its exception names, with its own tables", () => {
    const { steps } = behaviour([
      send("1"),
      exception("In parallel to the events in steps 2 to 3, the steps of table 9.2.1.3.2-2 take place."),
      ...["2", "3", "4"].map((label) => send(label)),
      ...BESIDE,
      "Table 9.2.1.3.3-1: SIP PUBLISH (step 1, Table 9.2.1.3.2-2)",
      COLUMNS,
      'Event|"presence"||||',
    ]);
    expect(shape(steps)).toEqual([
      "1",
      {
        parallel: [
          ["2", "3"],
          ["P2.1", "P2.2"],
        ],
      },
      "4",
    ]);
    expect(steps.at(-2).parallel[1].steps).toMatchObject([{ table: "9.2.1.3.3-1" }, { answers: "P2.1" }]);
  });

  it.each([
    [
      [send("2a1", "IF pc_A THEN data")],
      [
        [{ pc_A: "true" }, 1],
        [{ pc_A: "false" }, 0],
      ],
    ],
    [
      [send("2", "IF NOT pc_A THEN data")],
      [
        [{ pc_A: "false" }, 1],
        [{ pc_A: "true" }, 0],
      ],
    ],
    [
      ["2a1|IF (pc_A AND pc_B = FALSE)|-|-|-|-|", send("2a2"), send("2a3")],
      [
        [{ pc_A: "true", pc_B: "false" }, 2],
        [{ pc_A: "false" }, 0],
        [{ pc_B: "true" }, 0],
      ],
    ],
    [
      [send("2a1", "IF pc_A THEN data"), send("2b1", "ELSE IF pc_B THEN data"), send("2c1", "ELSE data")],
      [
        [{ pc_A: "true" }, 1],
        [{ pc_A: "false", pc_B: "true" }, 1],
        [{ pc_A: "false", pc_B: "false" }, 1],
      ],
    ],
  ])("closes the branches of an IF by the PICS: %j", (rows, branches) => {
    const { steps, parameters } = behaviour([send("1"), ...rows]);
    const either: { pics: object; steps: [] }[] = steps.at(-1).either;
    expect(either.map((branch) => [branch.pics, branch.steps.length])).toEqual(branches);
    expect(parameters.pc_A.kind).toBe("boolean");
  });

  it("forbids what has the verdict F, for the time that the step states", () => {
    const { steps, timers } = behaviour([
      send("1"),
      '2|Check: Does it send a notification of "READ" within 5 seconds?|-->|MSRP SEND|-|F|',
      "3|Check: Does the user hear a tone?|-|-|-|F|",
    ]);
    const [never, observed] = steps.slice(-2);
    expect(never).toMatchObject({
      never: "MSRP SEND",
      "known-by": { "body/signalling/notification-type": "READ" },
    });
    expect(timers[never.within].default).toBe("5 seconds");
    expect(observed.observe).toBe("The answer must be no: Does the user hear a tone?");
  });

  it("lets a final response follow a provisional one, and each branch answer the same request", () => {
    const { steps } = behaviour([
      "1|Call|<--|SIP INVITE|-|-|",
      "2a1|Wait|-->|SIP 100 (Trying)|-|-|",
      "3a1|Yes|-->|SIP 200 (OK)|-|-|",
      "3b1|No|-->|SIP 486 (Busy Here)|-|-|",
    ]);
    expect(JSON.stringify(steps).match(/"answers":"1"/g)).toHaveLength(3);
  });

  it("nests alternatives, options and repeats", () => {
    const { steps } = behaviour([
      ...["1", "2a1", "2a2a1", "2a2b1"].map((label) => send(label)),
      exception("Steps 2b1 - 2b2 may be repeated."),
      ...["2b1", "2b2", "2b3", "3a1"].map((label) => send(label)),
      exception("Steps 4a and 5a are only valid on a Monday."),
      ...["4a", "5a"].map((label) => send(label)),
      "6|Void|-|-|-|-|",
    ]);
    expect(shape(steps)).toEqual([
      "1",
      {
        either: [
          ["2a1", { either: [["2a2a1"], ["2a2b1"]] }],
          [{ repeat: ["2b1", "2b2"] }, "2b3"],
        ],
      },
      { optional: ["3a1"] },
      { optional: ["4a", "5a"] },
    ]);
  });

  it("reads chunks and timers from the prose", () => {
    const { steps } = behaviour([
      "1|Data. Timer TDU1 is started.|<--|MSRP SEND|-|-|",
      "2|Fine.|-->|MSRP 200 (OK)|-|-|",
      send("3", 'A piece with "+", upon expiry of timer TDU1'),
    ]);
    expect(steps.at(-1)).toMatchObject({
      chunks: ["first", "middle"],
      timer: { name: "TDU1", "started-by": "1", "late-from": "2", due: "at-expiry" },
    });
  });

  it("calls a generic procedure", () => {
    expect(behaviour(["1-1B|Do as in Table 5.3.33.3-1|-|-|-|-|"]).steps.at(-1)).toMatchObject({
      id: "1-1B",
      procedure: "5.3.33",
    });
  });

  it.each([
    ["an unknown procedure", ["2|Do as in Table 5.3.99.3-1|-|-|-|-|"], "Table 5.3.99.3-1"],
    ["a part of a procedure", ["2|Do steps 1-2 of Table 5.3.33.3-1|-|-|-|-|"], "Do steps 1-2"],
    ["another protocol", ["2|Talk|-->|Floor Request|-|-|"], "Floor Request"],
    ["a response that must not come", ["2|Agree|-->|SIP 200 (OK)|-|F|"], "Agree | --> | SIP 200 (OK) | F"],
    ["a verdict F without a time", ["2|Hang up|-->|SIP BYE|-|F|"], "the guard time applies"],
    [
      "a verdict on the radio",
      ["2|Check: Is there a link?|-->|RRCConnectionRequest|-|P|"],
      "Is there a link",
    ],
    [
      "a condition on content",
      [send("2a1", "IF the offer was large THEN data")],
      "not checked: the offer was",
    ],
    ["PICS joined by OR", [send("2a1", "IF pc_A OR pc_B THEN data")], "not checked: pc_A OR pc_B"],
    ["an IF without lettered steps", ["2|IF pc_A THEN|-|-|-|-|", send("3")], "which steps its IF"],
    [
      "an ELSE inside a step",
      [send("2a1", "IF pc_A THEN data ELSE more data")],
      "its condition is not checked",
    ],
    [
      "parallel behaviour that is not at hand",
      [exception("In parallel to step 2, Table 9.2.1.3.2-7 runs."), send("2")],
      "no behaviour table",
    ],
    ["a behaviour table that nothing leads to", BESIDE, "No step leads to Table 9.2.1.3.2-2"],
    ["a response to nothing", ["2|Agree|<--|SIP 200 (OK)|-|-|"], "Agree"],
    ["a message without a default table", ["2|Fetch|-->|HTTP GET|-|-|"], "no table for a HTTP GET"],
    ["an unknown timer", [send("2", "Data before timer T9 expires")], "its timing is not measured"],
    ["a label used twice", [send("1")], "used twice"],
    ["an exception that is not understood", [exception("Meanwhile, sing."), send("2")], "Meanwhile, sing."],
    [
      "a repeat across branches",
      [exception("Steps 2a2-2b1 may be repeated."), ...["2a1", "2a2", "2b1"].map((label) => send(label))],
      "cut across",
    ],
    [
      "alternatives without a request",
      ["2a1|Make the user sing|-|-|-|-|", "2b1|Make the user wait|-|-|-|-|"],
      "No request tells",
    ],
  ])("leaves a to-do for %s", (_, rows, todo) => {
    expect(behaviour([send("1"), ...rows]).todos).toContainEqual(expect.stringContaining(todo));
  });
});

describe("generic procedures", () => {
  const PROCEDURES = fixture("procedures.txt");

  it("are drafted without their radio steps, callees first, and a radio procedure is named", () => {
    const [first = "", second = "", radio = ""] = PROCEDURES.split(/^(?=9\.\d\.\d )/m);
    const { drafts, warnings } = importRules(readText(tabbed(second + first + radio)), "spec.txt");
    expect(problemsOf(drafts)).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining("procedure 9.4.1 is not drafted")]);
    expect(drafts.map((draft) => contentOf(draft).procedures)).toMatchObject([
      {
        "9.3.7.3-1": {
          steps: [
            { id: "2", table: "5.5.2.7.1-1" },
            { id: "3", table: "9.3.7.4-1" },
          ],
        },
      },
      {
        "9.3.8.3-1": {
          steps: [{ procedure: "9.3.7.3-1" }, { id: "2" }, { id: "3" }],
        },
      },
    ]);
  });

  it("take a test case's tables, also through a call within a call", () => {
    const drafts = importText(
      tabbed(
        PROCEDURES +
          [
            "Table 9.2.1.3.2-1: Main Behaviour",
            "St|Procedure|U - S|Message|TP|Verdict|",
            "1|The procedure specified in TS 36.579-1 clause 9.3.8 takes place|-|-|-|-|",
            "Table 9.2.1.3.3-1: SIP MESSAGE (step 1, Table 9.2.1.3.2-1; step 2, Table 9.3.7.3-1)",
            COLUMNS,
            "Subject|present||||",
          ].join("\n"),
      ),
    );
    expect(problemsOf(drafts)).toEqual([]);
    const call = contentOf(drafts.at(-1)).steps.at(-1);
    expect(call).toMatchObject({ procedure: "9.3.8.3-1", with: { "1/2": { table: "9.2.1.3.3-1" } } });
    expect(call.with[2]?.table).not.toBe("9.2.1.3.3-1");
  });
});

describe("default tables", { tags: "slow" }, () => {
  it("keeps conditions, and asks for nothing within what a condition takes away", () => {
    const { rows, counts } = defaultTable("SIP BYE from the UE", [
      "Via|||||",
      "  via-branch|value starting with 'z9'||||",
      "Max-Forwards|||||",
      '  value|"70"||||',
      '|"1"|||NEAR, VERY_NEAR|',
      '|"2"|||FAR AND NOT NEAR|',
      "Content-Length|present|||TCP|",
      "Message-body|not present|||BARE|",
      "  MIME body part||SDP|||",
      "    MIME-part-body|As described in Table 5.5.3.1.1-3||||",
      'Subject|"absent"||||',
    ]);
    expect(counts).toEqual({ converted: 8, total: 8 });
    expect(rows).toEqual({
      "header/Via[1]/branch": { "starts-with": { text: "z9" } },
      "header/Max-Forwards": [
        "70",
        { is: "1", when: ["NEAR", "VERY_NEAR"] },
        { is: "2", when: "FAR", unless: "NEAR" },
      ],
      "header/Content-Length": { is: "present", if: { "self:transport": { "none-of": ["UDP"] } } },
      body: { is: "absent", when: "BARE" },
      "body/sdp": { table: "5.5.3.1.1-3", unless: "BARE" },
      "header/Subject": { is: { text: "absent" } },
    });
  });

  it("names a code by its message, and keeps the bits of one that has no name", () => {
    const type = (name: string, bits: string): unknown =>
      defaultTable(name, [`${name.split(" ")[0]} disposition notification type|'${bits}'B||||`]).rows[
        "notification-type"
      ];
    expect(type("SDS NOTIFICATION", "00000100")).toBe("DELIVERED AND READ");
    expect(type("FD NOTIFICATION", "00000100")).toBe("FILE DOWNLOAD DEFERRED");
    expect(type("FD NOTIFICATION", "00011111")).toBe("'00011111'B");
  });

  it("does not count a row as converted where two wordings run together, or its condition is too hard", () => {
    const { rows, counts } = defaultTable("MSRP SEND from the UE", [
      'Message-ID|any allowed value"123"||||',
      "Expires|1|||A AND B|",
    ]);
    expect(counts).toEqual({ converted: 0, total: 2 });
    expect(rows["header/Message-ID"]).toEqual(["present", { todo: expect.stringContaining("two wordings") }]);
    expect(rows.unparsed.todo).toContain("A AND B");
  });

  it("amends the shipped table: its other rows stay, and so do its RFC rows beside an imported one", () => {
    const [draft] = importText(
      tabbed(
        `Table 5.5.12.1-1: MSRP SEND from the UE\n${COLUMNS}\nMessage-ID|"7"||||\nContent-Type|present||||`,
      ),
    );
    expect(draft?.todos.map(({ text }) => text)).toEqual([
      expect.stringContaining("rows for EMPTY_SEND_REQ"),
    ]);
    const test = compiled({
      "draft.yaml": draft!.yaml.replace(/^format.*/m, ""),
      "lab.yaml": testCase(["{id: 1, from: UE, message: MSRP SEND, table: 5.5.12.1-1}"]),
    }).tests.find(({ id }) => id === "T")!;
    const rows = inWords(rowsOf(test));
    expect(rows.filter((row) => row.startsWith("header/Message-ID"))).toEqual([
      "header/Message-ID = 7",
      "header/Message-ID = a value not used before in the run",
    ]);
    expect(rows).toContain("end-line/transaction = as transaction");
  });

  it("leaves a shipped table alone where its number is another message's", () => {
    const { tables } = draftOf(`Table 5.5.2.2.1-1: SIP CANCEL from the UE\n${COLUMNS}\nSubject|present||||`);
    expect(Object.keys(tables)).toEqual(["5.5.2.2.1-1-imported"]);
  });

  it("declares new conditions with the text of the legend", () => {
    const { conditions } = defaultTable("SIP BYE from the UE", [
      "Subject|present|||NEAR|",
      "Condition|Explanation|",
      "NEAR|The peer is close by|",
    ]);
    expect(conditions).toEqual({ NEAR: { text: "The peer is close by" } });
  });

  it("does not void a table that other rules use", () => {
    expect(draftOf("Table 5.5.2.2.1-1: VoidOld caption").todos).toEqual([
      expect.stringContaining("This table is void"),
    ]);
  });
});

describe("damaged text", { tags: "slow" }, () => {
  const edit = fc.record({
    at: fc.nat(),
    other: fc.nat(),
    kind: fc.nat(4),
    junk: fc.string({ unit: "binary", maxLength: 6 }),
  });

  it("gives drafts that load, or an InputError", () => {
    const property = fc.property(
      fc.constantFrom(tabbed, flat),
      fc.array(edit, { minLength: 1, maxLength: 12 }),
      (layout, edits) => {
        const lines = layout(STATUS).split("\n");
        for (const { at, other, kind, junk } of edits) {
          const [line = "", copy = ""] = [lines[at % lines.length], lines[other % lines.length]];
          const cut = other % (line.length + 1);
          const replacements = [
            [],
            [copy],
            [line, copy],
            [line.slice(0, cut) + junk + line.slice(cut)],
            [line.slice(0, cut)],
          ];
          lines.splice(at % lines.length, 1, ...(replacements[kind] ?? []));
        }
        try {
          expect(problemsOf(importText(lines.join("\n")))).toEqual([]);
        } catch (error) {
          if (!(error instanceof InputError) || !error.message.startsWith("spec.txt: ")) throw error;
        }
      },
    );
    fc.assert(property, { seed: 7, numRuns: 30 });
  });

  it.each(['"', " ", "(", "a-", "Table 1.", "NOTE 1", "steps 1"])(
    "gets through cells of %j repeated",
    (unit) => {
      const long = unit.repeat(50_000 / unit.length);
      const text = STATUS.replace("not present", `x${long}x`)
        .replace("accepts it", long)
        .replace("(step 4,", `(step 4,${long}`)
        .replace("MCDATA_SDS", long);
      for (const layout of [tabbed, flat])
        expect(importText(layout(text))[0]?.todos.length).toBeGreaterThan(0);
    },
  );
});
