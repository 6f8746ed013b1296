import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { widthOf } from "../common/text-width.js";
import { describe, expect, it, vi } from "vitest";
import { pcapFile, saveCapture } from "../../test/support/network/capture-files.js";
import { sample, SAMPLE_INPUTS } from "../../test/support/judging/samples.js";
import { edit, Script } from "../../test/support/judging/script.js";
import { scratchFolder, typedFile } from "../../test/support/typed-files.js";
import {
  KEY,
  LARGE,
  openWorkspace,
  optionsCapture,
  showUi,
  SMALL,
} from "../../test/support/program/viewing.js";
import { check, type CheckOptions } from "../pipeline/check.js";
import { FORMATS } from "../report/formats.js";

async function view(paths: string | string[], options?: CheckOptions, ui?: Parameters<typeof showUi>[1]) {
  return showUi(await openWorkspace([paths].flat(), options), ui);
}

/** The text that stands above carets. */
function underlined(screen: string): string {
  const lines = screen.split("\n");
  const above = (line: string, row: number) =>
    [...line].map((one, at) => (one === "^" ? lines[row - 1]![at] : "")).join("");
  return lines.map((line, row) => (/^[ ^]+$/.test(line) ? above(line, row) : "")).join("");
}

const FAILING = sample("6.1.11-fail.pcap");

describe("the screens", () => {
  it("show the wrong field, its rule and its bytes after one key", async () => {
    const screen = await (await view(FAILING)).press(KEY.enter);
    expect(screen).toMatch(/^field +body\/mcdata-info\/mcdata-Params\/mcdata-request-uri$/m);
    expect(screen).toMatch(/^expected +sip:mcdata-group-a@example.org/m);
    expect(screen).toMatch(/^source +TS 36.579-1 Table 5.5.3.2.1-3/m);
    expect(underlined(screen)).toBe("sip:mcdata-group-b@example.org");
  });

  it("show decrypted bytes as hex, and what they were made from", async () => {
    const { press } = await view(sample("6.3.1-fail.pcap"));
    const screen = await press(KEY.enter);
    expect(screen).toContain("decrypted with GMK 0a1b2c3d");
    // The status is the character "2", in the hex column and in the text column.
    expect(underlined(screen)).toBe("322");
    expect(await press(KEY.enter, "u")).toMatch(/── SIP message, bytes \d+-\d+/);
  });

  it("say that a field is absent, and mark no other bytes as its own", async () => {
    const script = await Script.of("6.1.12-pass.pcap");
    edit(script.line("SIP 200"), /;\s*refresher=uas/, "");
    const screen = await (await view(saveCapture(pcapFile(script.frames())))).press(KEY.enter);
    expect(screen).toContain("refresher is absent");
    expect(underlined(screen)).toBe("");
  });

  it("show a timer beside its limit, and a step's display filter", async () => {
    const { press } = await view(FAILING);
    expect(await press(KEY.enter, "\x1b[Z")).toContain("frame.number in {4..5}");
    expect(await press(KEY.esc, KEY.end)).toMatch(/TDU1 [\d.]+ ms \(108 ms to 620 ms\)/);
  });

  it("fold and unfold fields", async () => {
    const { press } = await view(optionsCapture(["Subject: a"]));
    expect(await press(KEY.enter, KEY.enter)).not.toContain("protocol: SIP/2.0");
    expect(await press("/Via\r", KEY.right)).toContain("protocol: SIP/2.0");
    expect(await press("g", KEY.left)).not.toContain("Via: SIP/2.0/UDP 192.0.2.10\n");
  });

  it("fill the window exactly, and follow its size", async () => {
    const { press, store } = await view(FAILING);
    for (const size of [LARGE, SMALL]) {
      store.resize(size);
      for (const key of ["j", KEY.enter, KEY.tab, KEY.tab, "?", "q", KEY.esc]) {
        const lines = (await press(key)).split("\n");
        expect(lines).toHaveLength(size.rows);
        // The title ends in a space, which Ink trims where it draws no reverse video.
        expect([0, 1]).toContain(size.columns - Math.max(...lines.map((line) => widthOf(line))));
      }
    }
  });

  it("keep columns aligned around wide characters", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    edit(script.line("SIP INVITE"), "group-sds-session", Buffer.from("群組".repeat(20)).toString("latin1"));
    const screen = await (await view(saveCapture(pcapFile(script.frames())), { test: "6.1.11" })).press();
    const rungs = screen.split("\n").flatMap((line) => /^.*[│┤](?= \S|$)/.exec(line)?.[0] ?? []);
    expect(rungs.join()).toContain("群組");
    expect(new Set(rungs.map((rung) => widthOf(rung))).size).toBe(1);
  });

  it("spell out control characters, and mask secrets", async () => {
    const capture = optionsCapture([
      "Subject: \x1b]0;title\x07\x1b[2J\u202e\x9b\r\nAuthorization: Bearer opensesame",
    ]);
    const { press, raw } = await view(capture, {}, { size: LARGE });
    for (const key of [KEY.enter, KEY.enter, "*", KEY.tab, "x", "x"]) {
      const screen = await press(key);
      if (key === "*") expect(screen).toContain("\\x1b]0;title\\x07");
      expect(screen).not.toMatch(/sesame/);
      expect(
        raw()
          .replaceAll("\x1b", "ESC")
          .replace(/ESC\[\d+m|\n/g, ""),
      ).not.toMatch(/ESC|[\p{Cc}\u202e]/u);
    }
  });

  it("mask a secret that only shows once MSRP chunks are joined", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    const line = script.line("MSRP SEND");
    const chunk = (id: string, range: string, data: string, flag: string) =>
      [
        `MSRP ${id} SEND`,
        "To-Path: msrp://b:1/b;tcp",
        "From-Path: msrp://a:1/a;tcp",
        "Message-ID: m1m1",
        `Byte-Range: ${range}/35`,
        "Content-Type: application/json",
        "",
        data,
        `-------${id}${flag}`,
        "",
      ].join("\r\n");
    script.lines = [
      {
        ...line,
        text:
          chunk("aaaa", "1-10", '{"access_t', "+") +
          chunk("bbbb", "11-33", 'oken":"sesame-open-now"', "+") +
          chunk("cccc", "34-35", " }", "$"),
      },
    ];
    const { press } = await view(saveCapture(pcapFile(script.frames())));
    await press("f", KEY.enter, "j");
    expect(await press()).toContain('oken":"***************"');
  });

  it("decode only the visible rows of a long list", async () => {
    const { press, store } = await view(optionsCapture(Array<string>(5000).fill("Subject: a")));
    const decode = vi.spyOn([...store.model.captures.values()][0]!, "decode");
    expect(await press("a", KEY.end)).toContain("5000/5000");
    expect(decode.mock.calls.length).toBeLessThan(100);
  });

  it("list a capture of a batch that cannot be read", async () => {
    const screen = await (await view([FAILING, typedFile("notes.pcap", "not a capture")])).press("j");
    expect(screen).toMatch(/^> none +notes.pcap +NOT READ/m);
  });

  it("offer a key in the footer only where it applies", async () => {
    const { press } = await view(FAILING);
    expect(await press()).not.toContain("o observe");
    expect(await press("n")).toContain("o observe");
  });
});

describe("a finding's bytes", () => {
  it("come with the octets that were expected", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    const line = script.lines.find(({ text }) => text.startsWith("MSRP") && text.includes("mcdata-payload"))!;
    edit(line, "\x81\r\n--", "\x82\r\n--");
    const screen = await (await view(saveCapture(pcapFile(script.frames())), {}, { size: LARGE })).press();
    expect(screen).toMatch(/actual octets +82; /);
    expect(screen).toMatch(/expected octets +81; /);
  });

  it("are the bad tag of malformed XML, and not the whole body", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    edit(script.line("SIP INVITE"), /(?<=<\/[\w:]*request-typ)e>/, "o>");
    const { press } = await view(saveCapture(pcapFile(script.frames())), { test: "6.1.11" }, { size: LARGE });
    expect(underlined(await press(KEY.enter))).toMatch(/^<\/[\w:]*request-typo>$/);
  });
});

it("names the test cases that the capture cannot tell apart, and what each rests on", async () => {
  const screen = await (await view(sample("6.3.1-pass.pcap"), { keys: undefined })).press();
  expect(screen).toMatch(/^ (6\.1\.3 or 6\.3\.1|6\.3\.1 or 6\.1\.3) run 1 \(basis: \w+\)/);
});

it("folds each step of a sign-in to one row, which unfolds", { tags: "slow" }, async () => {
  const { press } = await view(sample("5.1-pass.pcap"), { test: "5.1" }, { size: LARGE });
  const folded = await press("/ messages\r", KEY.esc);
  expect(folded).toMatch(/^> .*▸ .*, \d+ messages/m);
  const arrows = (screen: string) => screen.match(/>│|│</g)?.length ?? 0;
  expect(arrows(await press(KEY.right))).toBeGreaterThan(arrows(folded) + 1);
  expect(arrows(await press(KEY.left))).toBe(arrows(folded));
});

describe("the flows", () => {
  it("show the audit's findings, by rule and at the message's field", async () => {
    const { press } = await view(optionsCapture(["Max-Forwards: 70", "Subject: a", "Subject: b"]));
    expect(await press()).toMatch(/2 errors[^]*ERROR[^]*ERROR/);
    expect(await press("!")).toMatch(/^> ERROR +2 client .*Max-Forwards/m);
    expect(await press(KEY.enter)).toMatch(/^> +2 .*ERROR *\n +3 .*ERROR[^]*RFC 3261/m);
  });

  it("are filtered, and a slip in the filter is asked for again", async () => {
    const { press } = await view(sample("6.1.11-pass.pcap"));
    expect(await press("fF", "metod=BYE\r")).toMatch(/the nearest is method[^]*Filter: metod=BYE/);
    const screen = await press(KEY.clear, "method=BYE\r");
    expect(screen.match(/^[> ] +\d+ .*BYE/gm)).toHaveLength(2);
    expect(screen).not.toMatch(/^[> ] +\d+ .*INVITE/m);
  });

  it("show a conversation as a ladder across its flows", async () => {
    const screen = await (await view(sample("6.3.1-pass.pcap"))).press("fc");
    expect(screen).toMatch(/^ Conversation [\da-f-]{36}/);
    expect(screen.match(/\|<?-+>?\|/g)).toHaveLength(4);
    expect(screen).toMatch(/parties +A client .*, B server /);
  });
});

describe("an observation", () => {
  const PASSING = sample("6.3.1-pass.pcap");

  it("changes the verdict, and the file keeps its comments and other entries", async () => {
    const before = "# Bench notes\nobservations:\n  - {test: 6.3.2, step: 5, verdict: fail} # flickers\n";
    const observations = typedFile("seen.yaml", before);
    const { press } = await view(PASSING, { observations });
    expect(await press("op", "Tick shown\r")).toMatch(/^ 6\.3\.1 .* PASS/);
    expect(readFileSync(observations, "utf8")).toBe(
      `${before}  - {test: 6.3.1, step: 6, run: 1, capture: 6.3.1-pass.pcap, verdict: pass, note: Tick shown}\n`,
    );
    expect(await press("of\r")).toMatch(/^ 6\.3\.1 .* FAIL/);
    expect((await check(PASSING, { ...SAMPLE_INPUTS, observations })).verdict).toBe("fail");
  });

  it("applies to one run only, even where two captures have the same name", async () => {
    const folder = scratchFolder();
    const captures = ["a", "b"].map((name) => {
      mkdirSync(join(folder, name));
      // Identical files would count once, so each has its own time zone field.
      writeFileSync(join(folder, name, "run.pcap"), readFileSync(PASSING).fill(name, 8, 9));
      return join(folder, name, "run.pcap");
    });
    const observations = join(folder, "new.csv");
    await (await view(captures, { observations })).press("j\rop\r");
    const { runs } = await check(captures, { ...SAMPLE_INPUTS, observations });
    expect(runs.map(({ verdict }) => verdict)).toEqual(["inconclusive", "pass"]);
  });

  it("is kept while another file is asked for, where the first cannot be written", async () => {
    const folder = scratchFolder();
    const { press } = await view(PASSING, { observations: join(folder, "missing", "seen.yaml") });
    expect(await press("opTick\r")).toMatch(/Error: .*cannot write[^]*Save observations in:/);
    await press(KEY.clear, join(folder, "seen.yaml"), KEY.enter);
    expect(readFileSync(join(folder, "seen.yaml"), "utf8")).toContain("note: Tick");
  });
});

describe("an export", { tags: "slow" }, () => {
  it.each([
    ["j", "json"],
    ["h", "html"],
  ] as const)("by %s is the %s that check writes", async (key, name) => {
    const path = join(scratchFolder(), "report");
    await (await view(FAILING)).press(`e${key}`, KEY.clear, path, KEY.enter);
    const report = await check(FAILING, {
      ...SAMPLE_INPUTS,
      observations: undefined,
      withFields: FORMATS[name].needsFields,
    });
    expect(readFileSync(path, "utf8")).toBe(await FORMATS[name].render(report));
  });

  it("replaces a file only when told to", async () => {
    const path = typedFile("report.txt", "old");
    const { press } = await view(FAILING);
    expect(await press("et", KEY.clear, path, KEY.enter)).toContain("Replace it?");
    await press("n");
    expect(readFileSync(path, "utf8")).toBe("old");
    await press(KEY.enter, "y");
    expect(readFileSync(path, "utf8")).toContain("FAIL");
  });

  it("never replaces an input, under whatever name", async () => {
    const capture = typedFile("run.pcap", readFileSync(FAILING));
    symlinkSync(capture, `${capture}.txt`);
    const screen = await (await view(capture)).press("et", KEY.clear, `${capture}.txt`, KEY.enter);
    expect(screen.replace(/\s+/g, " ")).toContain("this is one of the inputs");
    expect(readFileSync(capture)).toEqual(readFileSync(FAILING));
  });

  it("gives way to Ctrl-C, and leaves no file", async () => {
    const path = join(scratchFolder(), "report.pdf");
    const render = (_format: unknown, _report: unknown, signal: AbortSignal) =>
      new Promise<string>((_resolve, reject) => {
        signal.addEventListener("abort", reject);
        ui.send(KEY.interrupt);
      });
    const ui = await view(FAILING, {}, { host: { render } });
    await ui.press("ep", KEY.clear, path, KEY.enter);
    expect(ui.outcome.hasQuit).toBe(true);
    expect(existsSync(path)).toBe(false);
  });
});
