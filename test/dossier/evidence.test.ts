/** `check` on a run's evidence capture gives that run alone, with the same verdicts. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { describe, expect, it } from "vitest";
import { judgeFiles } from "../../src/pipeline/judge-files.js";
import { readSetup, type Inputs } from "../../src/pipeline/setup.js";
import { packagePath } from "../../src/common/package-root.js";
import { evidenceCaptures, ownSelection } from "../../src/dossier/build/evidence-capture.js";
import type { Run } from "../../src/result/report.js";
import { pcapFile, readFrames, saveCapture } from "../support/network/capture-files.js";
import { itForEachSample } from "../support/judging/each-sample.js";
import { sample, SAMPLE_CAPTURES, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { edit, Script, type Line } from "../support/judging/script.js";

const LAB = packagePath("..", "shared", "captures", "lab");
const hasTshark = spawnSync("tshark", ["--version"]).status === 0;

function verdictsOf({ test, start, verdict, wireVerdict, steps }: Run) {
  return { test, start, verdict, wireVerdict, steps: steps.map((step) => `${step.id} ${step.verdict}`) };
}

/** Returns each run of the recording with the path of its evidence. */
async function expectSameVerdicts(
  paths: string[],
  inputs: Inputs,
  isAlone = true,
): Promise<{ run: Run; path: string }[]> {
  const setup = await readSetup(inputs);
  const judged = await judgeFiles(paths, setup);
  const runs = judged.runs.filter(({ start }) => start !== undefined);
  const files = await evidenceCaptures(runs.map(ownSelection), judged.recording);
  const evidence = runs.map((run, at) => ({ run, path: saveCapture(files[at], "evidence.pcapng") }));
  for (const { run, path } of evidence) {
    const again = (await judgeFiles([path], setup)).runs.map(verdictsOf);
    if (isAlone) expect(again).toEqual([verdictsOf(run)]);
    else expect(again).toContainEqual(verdictsOf(run));
  }
  return evidence;
}

/** Samples one after another, with all SIP on one connection and all HTTP on another. */
async function inSequence(
  scripts: Script[],
  sipTransport: Line["transport"],
  gapSeconds = 120,
): Promise<Script> {
  const first = scripts[0].lines[0];
  const ues = await Promise.all(scripts.map(async (script) => (await script.judge()).runs[0].ue));
  const [ue] = ues;
  const ss = first.source.address === ue ? first.destination.address : first.source.address;
  const linkTo = (port: number) => ({
    client: { address: ue, port: 40000 + port },
    server: { address: ss, port },
  });
  const links = { SIP: linkTo(5061), HTTP: linkTo(443) };
  const lines = scripts.flatMap((script, at) => {
    const shift = first.time + at * gapSeconds - script.lines[0].time;
    return script.lines.map((line): Line => {
      const protocol = line.label.split(" ")[0];
      const text = line.text
        .replace(/^((?:Call-ID|i) *: *)/im, `$1${at}`)
        .replaceAll(";branch=z9hG4bK", `;branch=z9hG4bK${at}`);
      const moved = { ...line, time: line.time + shift, text };
      const isOfUe = [line.source.address, line.destination.address].includes(ues[at]);
      if (!isOfUe || (protocol !== "SIP" && protocol !== "HTTP")) return moved;
      const link = links[protocol];
      const [source, destination] =
        line.source.address === ues[at] ? [link.client, link.server] : [link.server, link.client];
      const via = text.replaceAll(/SIP\/2\.0\/(?:UDP|TCP|TLS)/g, `SIP/2.0/${sipTransport}`);
      if (protocol === "HTTP") return { ...moved, link, source, destination };
      const sipLink = sipTransport === "UDP" ? undefined : link;
      return { ...moved, text: via, link: sipLink, source, destination, transport: sipTransport };
    });
  });
  return new Script(lines);
}

async function runsOf(script: Script, isAlone = true): Promise<string[]> {
  const evidence = await expectSameVerdicts([saveCapture(pcapFile(script.frames()))], SAMPLE_INPUTS, isAlone);
  return evidence.map(({ run }) => `${run.test} ${run.wireVerdict}`);
}

describe("the evidence of a run", () => {
  itForEachSample(SAMPLE_CAPTURES, "gives the verdicts of %s", async (name) => {
    expect(await expectSameVerdicts([sample(name)], SAMPLE_INPUTS)).toHaveLength(1);
  });

  describe.each(["UDP", "TCP", "TLS"] as const)("among other runs, with SIP over %s", (transport) => {
    const joined = (scripts: Script[], gapSeconds?: number) => inSequence(scripts, transport, gapSeconds);
    const scripts = (...names: string[]) => Promise.all(names.map((name) => Script.of(`${name}.pcap`)));

    it("holds that run alone", async () => {
      const names = ["6.3.1-pass", "6.2.13-pass", "6.1.11-fail", "6.2.13-pass", "6.1.12-pass", "6.3.1-fail"];
      expect(await runsOf(await joined(await scripts(...names)))).toEqual(
        names.map((name) => name.replace("-", " ")),
      );
    });

    it("keeps the runs since a token was issued, where the upload has another token", async () => {
      const script = await joined(await scripts("6.2.13-pass", "6.2.13-pass"));
      const lastWith = (pattern: RegExp) => script.lines.findLast(({ text }) => pattern.test(text))!;
      script.remove(lastWith(/^POST \/idms\/token/), lastWith(/"access_token"/));
      edit(lastWith(/^POST [^]*^authorization: *bearer/im), /(?<=bearer +)\S+/i, "another");
      expect(await runsOf(script, false)).toEqual(["6.2.13 pass", "6.2.13 fail"]);
    });

    it("keeps a run that took place meanwhile only where it shares the connection", async () => {
      const [session, standalone] = await scripts("6.1.11-pass", "6.3.1-pass");
      session.delay(session.line("SIP BYE"), 20);
      expect(await runsOf(await joined([session, standalone], 10), transport === "UDP")).toEqual([
        "6.1.11 pass",
        "6.3.1 pass",
      ]);
    });

    it("proves a silence, though the capture's last frame is of a later run", async () => {
      const [before, silent, after] = await scripts("6.3.1-pass", "6.1.12-pass", "6.3.1-pass");
      const invite = silent.line("SIP INVITE");
      silent.stopAt(silent.lines[silent.lines.indexOf(invite) + 1]);
      if (transport === "UDP")
        for (const seconds of [0.5, 1.5, 3.5, 7.5, 15.5, 31.5]) silent.insertAfter(invite, invite, seconds);
      after.stopAt(after.line("SIP 202"));
      expect(await runsOf(await joined([before, silent, after]))).toEqual([
        "6.3.1 pass",
        "6.1.12 fail",
        "6.3.1 inconclusive",
      ]);
    });
  });

  it("leaves out other hosts' traffic", async () => {
    const script = await Script.of("6.3.1-pass.pcap");
    script.tailSeconds = 5;
    const frames = script.frames();
    const [{ path }] = await expectSameVerdicts([saveCapture(pcapFile(frames))], SAMPLE_INPUTS);
    const kept = await readFrames(path);
    expect(kept.map(({ bytes }) => bytes)).toEqual(frames.slice(0, -1).map(({ bytes }) => bytes));
  });

  it.skipIf(!hasTshark)(
    "has comments that tshark shows, with the step, verdict and original frame",
    async () => {
      const [{ run, path }] = await expectSameVerdicts([sample("6.1.11-fail.pcap")], SAMPLE_INPUTS);
      const { stdout, status } = spawnSync("tshark", ["-r", path, "-T", "fields", "-e", "frame.comment"]);
      const comments = String(stdout).trim().split("\n");
      const failed = run.steps.find(({ verdict }) => verdict === "fail")!;
      expect(status).toBe(0);
      expect(comments.map((comment) => Number(/^Original frame (\d+)/.exec(comment)?.[1]))).toEqual(
        ownSelection(run).frames,
      );
      expect(comments).toContainEqual(
        expect.stringContaining(`Original frame ${failed.messages[0].frame}; Step ${failed.id}: fail`),
      );
    },
  );
});

describe.skipIf(!existsSync(LAB))("the evidence of the lab recordings", { tags: "slow" }, () => {
  const cases: Record<string, { args: string[] }> = existsSync(LAB)
    ? JSON.parse(readFileSync(join(LAB, "cases.json"), "utf8"))
    : {};
  const text = { type: "string" } as const;
  const options = { pixit: text, observations: text, keys: text, keylog: text, test: text, ue: text };

  it.each(Object.entries(cases))("%s", async (_, { args }) => {
    const { values, positionals } = parseArgs({ args, options, strict: false, allowPositionals: true });
    const given = (name: string) => values[name] as string | undefined;
    const file = (name: string) => given(name) && join(LAB, given(name)!);
    const inputs = { pixit: file("pixit"), keys: file("keys"), keylog: file("keylog") };
    const captures = positionals.map((name) => join(LAB, name));
    for (const paths of values.merge === true ? [captures] : captures.map((path) => [path])) {
      await expectSameVerdicts(paths, { ...inputs, test: given("test"), ue: given("ue") });
    }
  });
});
