import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { check, InputError } from "../../src/index.js";
import { renderText } from "../../src/report/text/render-text.js";
import { saveCapture } from "../support/network/capture-files.js";
import { CLI, mcverdict, run } from "../support/program/command.js";
import { itForEachSample } from "../support/judging/each-sample.js";
import { sample, SAMPLE_CAPTURES, SAMPLE_FLAGS, SAMPLE_INPUTS } from "../support/judging/samples.js";

const PASS = sample("6.1.11-pass.pcap");
const FAIL = sample("6.1.11-fail.pcap");
const json = async (args: string[]) => JSON.parse((await run([...args, "--format", "json"])).stdout);

describe("check", () => {
  it.each([
    [0, [PASS, ...SAMPLE_FLAGS]],
    [1, [FAIL, ...SAMPLE_FLAGS]],
    [3, [PASS]],
    [0, [PASS, "--wire-only"]],
    [1, [PASS, FAIL, "--wire-only"]],
  ])("exits with %i", async (status, args) => {
    expect(await run(["check", ...args])).toMatchObject({ status, stderr: "" });
  });

  it("prints what the library returns, and the same bytes each time", async () => {
    const args = ["check", FAIL, ...SAMPLE_FLAGS, "--format", "json"];
    const { stdout } = await run(args);
    expect(JSON.parse(stdout)).toEqual(await check(FAIL, SAMPLE_INPUTS));
    expect((await run(args)).stdout).toBe(stdout);
  });

  it("shows field, expected, actual and source under a step that failed", async () => {
    const lines =
      /2 .*SIP INVITE.*FAIL\n.*\n +field +\S+request-uri\n +expected +sip:mcdata-group-a.*\n +actual +sip:mcdata-group-b.*\n +source +TS 36.579-1 Table 5.5.3.2.1-3/;
    expect((await run(["check", FAIL, ...SAMPLE_FLAGS])).stdout).toMatch(lines);
  });

  it("says what to supply where it is inconclusive", async () => {
    const { stdout } = await run(["check", PASS]);
    expect(stdout).toContain("Give px_MCData_Group_A_ID in a PIXIT file (--pixit)");
    expect(stdout).toContain("Record {test: 6.1.11, step: 13a1, verdict: pass or fail} for --observations");
  });

  itForEachSample(
    SAMPLE_CAPTURES,
    "fits %s in 100 columns, and says the same without colour",
    async (name) => {
      for (const report of [await check(sample(name)), await check(sample(name), SAMPLE_INPUTS)]) {
        const plain = renderText(report);
        expect(plain.split("\n").filter((line) => line.length > 100)).toEqual([]);
        const coloured = renderText(report, { hasColour: true });
        expect(coloured).not.toBe(plain);
        expect(coloured.replaceAll("\x1b", "").replace(/\[\d+m/g, "")).toBe(plain);
      }
    },
  );

  it.skipIf(spawnSync("script", ["--version"]).status !== 0)(
    "uses colour on a terminal, unless NO_COLOR is set",
    { tags: "slow" },
    async () => {
      const onTerminal = (NO_COLOR: string) =>
        String(
          spawnSync("script", ["-qc", `'${process.execPath}' '${CLI}' check '${PASS}'`, "/dev/null"], {
            env: { ...process.env, TERM: "xterm", NO_COLOR },
          }).stdout,
        );
      expect(onTerminal("")).toContain("\x1b[32mpass");
      expect(onTerminal("1")).not.toContain("\x1b[32m");
      expect((await run(["check", PASS])).stdout).not.toContain("\x1b");
    },
  );

  it("reads standard input, gzipped too", () => {
    expect(mcverdict(["check", "-", ...SAMPLE_FLAGS], { input: gzipSync(readFileSync(PASS)) }).status).toBe(
      0,
    );
  });

  it("judges each capture of a folder alone, and reports an unreadable one without losing the others", async () => {
    const folder = dirname(saveCapture(readFileSync(PASS), "a.pcap"));
    writeFileSync(join(folder, "b.pcap"), "no capture at all, just some text");
    writeFileSync(join(folder, "c.pcap"), readFileSync(FAIL));
    const { status, stdout, stderr } = await run(["check", folder, ...SAMPLE_FLAGS, "--format", "json"]);
    expect(JSON.parse(stdout).runs).toMatchObject([{ verdict: "pass" }, { verdict: "fail" }]);
    expect(stderr).toMatch(/^mcverdict: .*b\.pcap: .*\n$/);
    expect(status).toBe(2);
  });

  it("gives the same bytes on several threads as on one, keys included", { tags: "slow" }, () => {
    const on = (jobs: string) =>
      mcverdict(["check", "samples", ...SAMPLE_FLAGS, "--format", "json", "--jobs", jobs]).stdout;
    const alone = on("1");
    expect(JSON.parse(alone).runs.length).toBeGreaterThanOrEqual(SAMPLE_CAPTURES.length);
    expect(on("3")).toBe(alone);
  });

  it("does not let a passing capture hide one without a run", async () => {
    const empty = saveCapture(readFileSync(PASS).subarray(0, 24));
    expect(await json(["check", PASS, empty, ...SAMPLE_FLAGS])).toMatchObject({
      verdict: "inconclusive",
      runs: [{ verdict: "pass" }],
    });
  });

  it("judges only the UE that --ue names, however its address is spelt", async () => {
    const v6 = sample("6.1.11-pass-chunked.pcapng");
    expect((await json(["check", v6, "--ue", "[2001:DB8:0::10]"])).runs).toMatchObject([
      { ue: "2001:db8::10" },
    ]);
    expect(await json(["check", v6, "--ue", "192.0.2.99"])).toMatchObject({
      runs: [],
      warnings: [expect.stringContaining("192.0.2.99")],
    });
  });
});

describe("bad input gives exit 2 and one clear line", () => {
  const rulesFolder = (content: string) => dirname(saveCapture(content, "ours.yaml"));
  it.each([
    ["a missing file", () => ["nowhere.pcap"], /nowhere\.pcap: .*no such file/],
    ["an empty file", () => [saveCapture("", "empty.pcap")], /empty\.pcap: .*empty/],
    ["a file that is no capture", () => [sample("pixit.yaml")], /pixit\.yaml: .*not a/],
    ["an unknown test", () => [PASS, "--test", "6.1.99"], /6\.1\.99.*6\.1\.11/],
    [
      "a YAML slip in the PIXIT",
      () => [PASS, "--pixit", saveCapture("a: 1\nb: [\n  x: : :\n", "p.yaml")],
      /p\.yaml:\d+: /,
    ],
    [
      "a YAML slip in a rule file",
      () => [PASS, "--rules", rulesFolder("format: mcverdict-rules/1\ntabels: {}\n")],
      /ours\.yaml:2: .*tabels/,
    ],
    ["a UE that is no address", () => [PASS, "--ue", "phone"], /--ue/],
    [
      "an output in a missing folder",
      () => [PASS, "--output", "/nowhere/at/all.txt"],
      /all\.txt: cannot write/,
    ],
  ])("%s", async (_, args, message) => {
    const { status, stdout, stderr } = await run(["check", ...args()]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(/^mcverdict: [^\n]+\n$/);
    expect(stderr).toMatch(message);
  });

  it("is an InputError in the library", async () => {
    await expect(check("nowhere.pcap")).rejects.toBeInstanceOf(InputError);
  });

  it.each([[["chekc"]], [["check"]], [["check", PASS, "--format", "doc"]], [[]]])(
    "a slip in the command line: %j",
    async (args) => {
      expect(await run(args)).toMatchObject({ status: 2, stdout: "" });
    },
  );
});

describe("output", () => {
  it("is never written over an input, even through a link", async () => {
    const capture = saveCapture(readFileSync(PASS));
    const link = join(dirname(capture), "report.txt");
    symlinkSync(capture, link);
    expect(await run(["check", capture, "--output", link])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("one of the inputs"),
    });
    expect(readFileSync(capture)).toEqual(readFileSync(PASS));
  });

  it("leaves nothing behind where it cannot be written", async () => {
    const folder = dirname(saveCapture(""));
    mkdirSync(join(folder, "taken"));
    expect((await run(["check", PASS, "--output", join(folder, "taken")])).status).toBe(2);
    expect(readdirSync(folder).sort()).toEqual(["capture.pcap", "taken"]);
  });

  it.skipIf(!existsSync("/dev/full"))("ends cleanly on a full disk", async () => {
    const full = openSync("/dev/full", "w");
    const results = [
      mcverdict(["check", PASS], { stdio: ["ignore", full, "pipe"] }),
      mcverdict(["flows", PASS], { stdio: ["ignore", full, "pipe"] }),
      await run(["check", PASS, "--output", "/dev/full"]),
    ];
    closeSync(full);
    for (const result of results)
      expect(result).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/^mcverdict: .*no space.*\n$/),
      });
  });

  it.skipIf(process.platform === "win32").each([
    ["check", PASS, FAIL, "--format", "json"],
    ["flows", sample("6.2.13-pass.pcap"), "--json"],
  ])("ends quietly when its reader does: %s", (...args) => {
    const pipeline = `"$0" "$@" | head -c 10`;
    const { stdout, stderr } = spawnSync("sh", ["-c", pipeline, process.execPath, CLI, ...args], {
      cwd: dirname(sample(".")),
      encoding: "utf8",
    });
    expect({ length: stdout.length, stderr }).toEqual({ length: 10, stderr: "" });
  });
});

describe("flows", () => {
  it("lists dialogs with their MCData content", async () => {
    const { stdout, status } = await run(["flows", sample("6.1.11-pass-chunked.pcapng")]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/SIP Call-ID \S+, .*\n +7 .*---> +INVITE +group-sds-session\n/);
    expect(stdout).toMatch(/\n +33 .*SEND +SDS asking DELIVERY\n/);
  });

  it("prints a frame's field tree, decrypted content too", async () => {
    const { stdout } = await run([
      "flows",
      sample("6.3.1-pass.pcap"),
      "--frame",
      "1",
      "--keys",
      SAMPLE_INPUTS.keys,
    ]);
    expect(stdout).toMatch(/opened with GMK 0a1b2c3d[^]*content-type: ENHANCED STATUS\n +data: 1\n/);
  });

  it("names the nearest frames where one has no message", async () => {
    expect(await run(["flows", PASS, "--frame", "9"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("frames 6, 12"),
    });
  });

  it("lists messages that never completed apart, with a notice", async () => {
    const firstFragment = saveCapture(readFileSync(sample("6.3.1-pass.pcap")).subarray(0, 24 + 16 + 1514));
    expect(JSON.parse((await run(["flows", firstFragment, "--json"])).stdout)).toMatchObject({
      messages: [],
      incomplete: [{ protocol: "sip", start: "MESSAGE", frame: 1 }],
      health: [{ kind: "lost-fragment" }],
    });
  });
});

describe("pixit", () => {
  it.each(["6.1.11-pass.pcap", "6.2.13-pass.pcap", "6.3.1-pass.pcap", "6.3.2-pass.pcap"])(
    "drafts a file for %s that passes it once confirmed",
    async (name) => {
      const { stdout } = await run([
        "pixit",
        sample(name),
        "--keys",
        SAMPLE_INPUTS.keys,
        "--keylog",
        SAMPLE_INPUTS.keylog,
      ]);
      expect(
        stdout.split("\n").filter((line) => line.startsWith("px_") && !/ # frame \d+, /.test(line)),
      ).toEqual([]);
      const judged = (pixit: string) =>
        check(sample(name), { ...SAMPLE_INPUTS, pixit: saveCapture(pixit, "pixit.yaml") });
      expect(await judged(stdout)).toMatchObject({ wireVerdict: "pass", verdict: "inconclusive" });
      expect(await judged(stdout.replace("\ndraft: true\n", "\n"))).toMatchObject({
        verdict: "pass",
        warnings: [],
      });
    },
  );
});

describe("help", () => {
  it.each([
    "",
    "check",
    "view",
    "flows",
    "pixit",
    "rules",
    "rules list",
    "rules show",
    "rules lint",
    "rules coverage",
    "rules import",
    "dossier",
    "verify",
    "diff",
    "selftest",
  ])("mcverdict %s --help has examples", async (command) => {
    const { status, stdout } = await run([...command.split(" ").filter(Boolean), "--help"]);
    expect(status).toBe(0);
    expect(stdout).toContain(`Examples:\n  mcverdict ${command}`);
  });
});
