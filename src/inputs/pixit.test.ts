import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  mistyped,
  refusal,
  SAVINGS,
  SEEDED,
  typedFile,
  withoutFolder,
} from "../../test/support/typed-files.js";
import type { PixitVocabulary } from "./inputs.js";
import { readPixit } from "./pixit.js";

const VOCABULARY: PixitVocabulary = {
  parameters: [
    { name: "px_User", aliases: [], kind: "uri" },
    { name: "px_Group_ID", aliases: ["px_Group"], kind: "uri" },
    { name: "px_Host", aliases: [], kind: "text" },
  ],
  timers: ["T1", "guard"],
};

function read(text: string | Buffer) {
  const { content, warnings } = readPixit(typedFile("p", text), VOCABULARY);
  return {
    values: Object.fromEntries(content.values),
    timers: Object.fromEntries(content.timersMs),
    draft: content.draft,
    warnings: warnings.map(withoutFolder),
  };
}

const YAML = "px_User: sip:a@x.org\npx_Group_ID: sip:g@x.org\npx_Host: 6.10\ntimers: {T1: 120 ms}\n";
const CONFIG = `[LOGGING]
px_User := "sip:not-this@x.org"
[MODULE_PARAMETERS] // the lab's own
# px_User := "sip:old@x.org"
Suite.px_USER := "sip:a@x.org"; *.px_Group :=
  "sip:g" & "@x.org" /* two
  lines */
px_Host := "6.10" # a comment with a " in it
T1 := "120 ms";
[EXECUTE]
Suite.control
`;
const CLEAN = {
  values: { px_User: "sip:a@x.org", px_Group_ID: "sip:g@x.org", px_Host: "6.10" },
  timers: { T1: 120 },
  draft: false,
  warnings: [],
};

test.each(Object.entries(SAVINGS))("both formats are read in %s", (_, save) => {
  expect([read(save(YAML)), read(save(CONFIG))]).toEqual([CLEAN, CLEAN]);
});

describe("YAML", () => {
  test.each([
    ["other case and an alias", YAML.replace("px_User", "PX_USER").replace("_ID", "").replace("T1", "t1")],
    ["brackets, quotes and spaces", YAML.replace("sip:a@x.org", "“< sip:\u200ba @x.org >”")],
    ["a value given twice", `${YAML}px_group: <sip:g@x.org>\nPX_HOST:\n`],
    ["a timer at the top", YAML.replace("timers: {T1: 120 ms}", "T1: 0,12s\ndraft: No")],
    ["a comment like a .cfg line", `# px_User := "x"\n${YAML}`],
  ])("forgives %s", (_, text) => expect(read(text)).toEqual(CLEAN));

  test("reads the draft mark", () => expect(read(`${YAML}Draft: TRUE`).draft).toBe(true));

  test.each(["", '""', "~", "TBD", "?", "<>"])("takes %j as not given", (value) => {
    expect(read(`\npx_User: ${value === "?" ? '"?"' : value}`)).toMatchObject({
      values: {},
      warnings: ["p:2: px_User is empty, so it counts as not given"],
    });
  });

  test("suggests the nearest name, and never repeats a key", () => {
    expect(read("px_Usr: sip:a@x\ntimers:\n  gaurd: 1 s\n00112233445566778899aabb: x").warnings).toEqual([
      'p:1: unknown name "px_Usr" (the nearest is px_User)',
      'p:3: unknown name "gaurd" (the nearest is guard)',
      expect.stringMatching(/^p:4: unknown name \(text not shown\)/),
    ]);
  });

  test.each([
    ["px_Group: sip:a@x\npx_Group_ID: sip:b@x", /^p:2: px_Group_ID has another value at p:1/],
    ["px_User: x.org", /^p:1: px_User must be a URI, but is "x.org": .*scheme/],
    ["px_User: x.org:8080/files", /scheme/],
    ["px_User: sip:a@x.org,", /stray character/],
    ["px_User: sip:a@x.org (the phone)", /stray character/],
    ["px_Host: <host name>", /without angle brackets/],
    ["timers:\n  T1: 120", /^p:2: the timer T1 is "120"; .*unit/],
    ["timers: 5 s", /^p:1: timers must hold/],
    ["draft: maybe", /^p:1: draft must be true or false/],
    ["draft:", /^p:1: draft must be true or false/],
    ["Keys:\n  - {key: 0011}", /^p:1: keys do not belong in a PIXIT file; give their file with --keys$/],
    ["CLIENT_RANDOM 0011 2233", /^p:1: expected lines of "name: value", or a \[MODULE_PARAMETERS\] section$/],
  ])("refuses %j", (text, message) => expect(refusal(() => read(text))).toMatch(message));
});

describe("a TTCN-3 configuration", () => {
  const section = (body: string): string => `[MODULE_PARAMETERS]\n${body}\n`;

  test("keeps comment marks and escapes inside a string", () => {
    expect(read('px_User := "https://x/#a;b"\npx_Host := "a\\"b""c"').values).toEqual({
      px_User: "https://x/#a;b",
      px_Host: 'a"b"c',
    });
  });

  test("sums up a suite's other parameters, and names only the likely slip", () => {
    const others = Array.from({ length: 300 }, (_, n) => `px_Band_${n} := '0A'O;`).join("\n");
    const record = 'px_Cell := {\n  px_Host := "inner }",\n  list := {[0] := 1}\n}\npx_List[1] := true';
    expect(read(section(`px_Usr := "sip:a@x"\n${record}\n${others}\npx_Host := "h"`))).toMatchObject({
      values: { px_Host: "h" },
      warnings: [
        'p:2: unknown name "px_Usr" (the nearest is px_User)',
        "p: 303 parameters are not used by any rule",
      ],
    });
  });

  test.each(["${HOST}", "$HOST", "other_parameter", '"a" & x', '{"a"}', '"open'])(
    "does not guess at %s",
    (value) => {
      const { values, warnings } = read(section(`px_Host := ${value}\npx_User := "sip:a@x"`));
      expect(values).toEqual({ px_User: "sip:a@x" });
      expect(warnings).toEqual([expect.stringMatching(/^p:2: px_Host .* not given$/)]);
    },
  );

  test("says that included files are not read", () => {
    expect(read(`[INCLUDE]\n"a.cfg"\n${section('px_Host := "h"')}`).warnings).toEqual([
      "p:1: included files are not read",
    ]);
  });

  test.each([
    [section('px_Host := "a"\npx_Host &= "b"'), /^p:3: px_Host has another value at p:2/],
    [section('px_Cell := {\npx_Host := "a"'), /^p:2: this \{ is not closed/],
    [section('/* old\npx_Host := "a"'), /^p:2: this comment is not closed/],
    [section("T1 := 0.12"), /^p:2: the timer T1/],
    [section("px_Host: a"), /^p:2: expected name := "value"/],
    ['[LOGGING]\nLogFile := "a"', /no \[MODULE_PARAMETERS\] section/],
  ])("refuses %j", (text, message) => expect(refusal(() => read(text))).toMatch(message));
});

test("a mistyped file is read, or refused with its name", () => {
  fc.assert(
    fc.property(fc.oneof(mistyped(YAML), mistyped(CONFIG)), (text) =>
      /^p:/.test(refusal(() => read(text)) ?? "p:"),
    ),
    SEEDED,
  );
});
