/** `check --follow` as a user runs it: a process, a capture that grows, and Ctrl-C. */
import { spawn } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { pcapFile, readFrames, saveCapture, type TestFrame } from "../support/network/capture-files.js";
import { CLI, run } from "../support/program/command.js";
import { sample, SAMPLE_FLAGS, SAMPLE_INPUTS } from "../support/judging/samples.js";

const PCAP_HEADER_BYTES = 24;
const records = (frames: readonly TestFrame[]) => pcapFile(frames).subarray(PCAP_HEADER_BYTES);

function follow(args: readonly string[], flags = SAMPLE_FLAGS) {
  const child = spawn(process.execPath, [CLI, "check", "--follow", ...args, ...flags]);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (piece: Buffer) => (output.stdout += piece.toString()));
  child.stderr.on("data", (piece: Buffer) => (output.stderr += piece.toString()));
  const ended = new Promise<number | null>((resolve) => child.once("close", resolve));
  onTestFinished(() => void child.kill("SIGKILL"));
  return {
    output,
    ended,
    stdin: child.stdin,
    shows: (pattern: RegExp) =>
      vi.waitFor(() => expect(output.stdout + output.stderr).toMatch(pattern), {
        timeout: 50_000,
        interval: 20,
      }),
    interrupt: () => (child.kill("SIGINT"), ended),
  };
}

describe("check --follow", { timeout: 120_000 }, () => {
  it("prints steps as a file grows, a verdict at once, and at Ctrl-C the report of the saved file", async () => {
    const whole = readFileSync(sample("6.1.11-pass.pcap"));
    const path = saveCapture("");
    const live = follow([path]);
    await live.shows(/Ctrl-C ends/);
    appendFileSync(path, whole.subarray(0, whole.length >> 1));
    await live.shows(/^2 .*SIP INVITE.*pass$[^]*^Pending +step [^]*15, 16$/m);
    expect(live.output.stdout).not.toMatch(/Verdict|INCONCLUSIVE|SIP BYE/);
    appendFileSync(path, whole.subarray(whole.length >> 1));
    await live.shows(/^Verdict +PASS$/m);
    expect(live.output.stdout.match(/SIP INVITE/g)).toHaveLength(1);

    expect(await live.interrupt()).toBe(0);
    const saved = await run(["check", path, ...SAMPLE_FLAGS]);
    expect(live.output.stdout.slice(-saved.stdout.length)).toBe(saved.stdout);
  });

  it("shows a fail at once from a pipe, keeps standard output for the JSON, and ends with the pipe", async () => {
    const path = sample("6.1.11-fail.pcap");
    const live = follow(["-", "--format", "json"]);
    live.stdin.write(readFileSync(path));
    await live.shows(/^Verdict +FAIL$/m);
    expect(live.output.stdout).toBe("");
    live.stdin.end();
    expect(await live.ended).toBe(1);
    const saved = await run(["check", path, "--format", "json", ...SAMPLE_FLAGS]);
    expect(live.output.stdout).toBe(saved.stdout.replaceAll(JSON.stringify(path), '"-"'));
  });

  it("ends at Ctrl-C with an inconclusive run while a pipe stays open", async () => {
    const live = follow(["-"]);
    live.stdin.write(pcapFile((await readFrames(sample("6.1.11-pass.pcap"))).slice(0, 12)));
    await live.shows(/^Pending/m);
    expect(await live.interrupt()).toBe(3);
    expect(live.output.stdout).toMatch(/^Verdict +INCONCLUSIVE/m);
  });

  it("goes from file to file of a ring buffer, whose last file may be empty", async () => {
    const frames = await readFrames(sample("6.1.12-pass.pcap"));
    const ring = join(dirname(saveCapture("")), "ring");
    mkdirSync(ring);
    const live = follow([ring, "--format", "json"]);
    writeFileSync(join(ring, "lab.pcap0"), pcapFile(frames.slice(0, 12)));
    await live.shows(/^Pending/m);
    appendFileSync(join(ring, "lab.pcap0"), records(frames.slice(12, 15)));
    writeFileSync(join(ring, "lab.pcap1"), pcapFile(frames.slice(15)));
    writeFileSync(join(ring, "lab.pcap2"), "");
    await live.shows(/^Verdict +PASS$/m);
    expect(await live.interrupt()).toBe(0);
    const saved = await run(["check", ring, "--merge", "--format", "json", ...SAMPLE_FLAGS]);
    expect(saved.status).toBe(0);
    expect(JSON.parse(live.output.stdout)).toEqual(JSON.parse(saved.stdout));
  });

  it("reads on when a ring writes its first file anew", async () => {
    const frames = await readFrames(sample("6.1.12-pass.pcap"));
    const path = saveCapture(pcapFile(frames.slice(0, -6)));
    const live = follow([path]);
    await live.shows(/^Pending/m);
    writeFileSync(path, pcapFile(frames.slice(-6)));
    await live.shows(/^Verdict +PASS$/m);
    expect(await live.interrupt()).toBe(0);
  });

  it("takes the secrets that are added to a key log meanwhile", async () => {
    const keylog = saveCapture("", "tls.keylog");
    const live = follow(
      ["-"],
      Object.entries({ ...SAMPLE_INPUTS, keylog }).flatMap(([flag, path]) => [`--${flag}`, path]),
    );
    await live.shows(/Ctrl-C ends/);
    writeFileSync(keylog, readFileSync(SAMPLE_INPUTS.keylog));
    live.stdin.end(readFileSync(sample("6.2.13-pass.pcap")));
    expect(await live.ended).toBe(0);
  });

  it("refuses two taps, which it cannot read one after the other", async () => {
    const frames = await readFrames(sample("6.2.13-pass.pcap"));
    const paths = [0, 1].map((tap) => saveCapture(pcapFile(frames.filter((_, index) => index % 2 === tap))));
    const { status, stderr } = await run(["check", "--follow", ...paths]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/overlaps the file before it in time/);
  });
});
