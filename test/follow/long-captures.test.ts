/** A capture that is judged in parts must give the report that it gives when it is judged whole. */
import { describe, expect, it } from "vitest";
import { judgeFiles, judgeInParts } from "../../src/pipeline/judge-files.js";
import type { JudgedRecording, Pace } from "../../src/pipeline/part-by-part.js";
import { readSetup, type Inputs } from "../../src/pipeline/setup.js";
import {
  pcapngFile,
  RAW_IP,
  readFrames,
  saveCapture,
  type TestFrame,
} from "../support/network/capture-files.js";
import { ip, IP_PROTOCOL, udp } from "../support/network/packets.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { Script } from "../support/judging/script.js";

/** Every few messages, where the product waits for thousands. */
const HASTY: Pace = { partSize: 24, partSeconds: 60, leastSize: 1, growth: 1 };

function following(
  earlier: readonly TestFrame[],
  frames: readonly TestFrame[],
  pauseSeconds: number,
): TestFrame[] {
  const shift = earlier.length === 0 ? 0 : earlier.at(-1)!.time + pauseSeconds - frames[0].time;
  return [...earlier, ...frames.map((frame) => ({ ...frame, time: frame.time + shift }))];
}

async function inTurn(names: readonly string[], pauseSeconds: number): Promise<TestFrame[]> {
  let frames: TestFrame[] = [];
  for (const name of names) frames = following(frames, await readFrames(sample(name)), pauseSeconds);
  return frames;
}

/** Requests of other clients to their own server, one each `everySeconds`. */
function otherSip(count: number, start: number, everySeconds: number): TestFrame[] {
  return Array.from({ length: count }, (_, index) => {
    const text = `OPTIONS sip:a@example.net SIP/2.0\r\nCall-ID: ${index}\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n`;
    const hosts = { source: `198.18.0.${(index % 3) + 1}`, destination: "198.18.1.1" };
    return {
      bytes: ip(IP_PROTOCOL.udp, udp(text), hosts),
      time: start + index * everySeconds,
      linkType: RAW_IP,
    };
  });
}

function byTime(...lists: TestFrame[][]): TestFrame[] {
  return lists.flat().sort((a, b) => a.time - b.time);
}

/** Messages are numbered in the order of judging. */
function comparable({ capture, runs, otherTraffic, warnings }: JudgedRecording) {
  const signInValues = capture.signInValues?.toSorted(
    (a, b) => a.name.localeCompare(b.name) || a.frame - b.frame,
  );
  const text = JSON.stringify(
    { capture: { ...capture, signInValues }, runs, otherTraffic, warnings },
    (key, value: unknown) =>
      (key === "id" || key === "messageId") && typeof value === "number" ? undefined : value,
  );
  return JSON.parse(text) as unknown;
}

async function judgeBothWays(frames: readonly TestFrame[], inputs: Inputs = SAMPLE_INPUTS) {
  const [path, setup] = [saveCapture(pcapngFile(frames)), await readSetup(inputs)];
  const whole = await judgeFiles([path], setup, { withPassedRows: false });
  const parts = await judgeInParts([path], setup, { withPassedRows: false, pace: HASTY });
  expect(parts.recording.messages.length).toBeLessThan(whole.recording.messages.length);
  const verdicts = parts.runs.map(({ test, wireVerdict }) => `${test} ${wireVerdict}`);
  return { whole, parts, verdicts };
}

describe("a capture that is judged in parts", () => {
  it("gives the same report for runs of several test cases in turn", async () => {
    const names = [
      "6.2.13-pass.pcap",
      "6.1.11-pass.pcap",
      "6.3.1-fail.pcap",
      "6.1.12-pass-chunked.pcapng",
      "6.3.2-pass.pcap",
    ];
    const { whole, parts, verdicts } = await judgeBothWays(await inTurn(names, 70));
    expect(verdicts).toHaveLength(names.length);
    expect(comparable(parts)).toEqual(comparable(whole));
  });

  it("still opens a run with the keys and values of a sign-in that it has long settled", async () => {
    const frames = await readFrames(sample("lab-6.3.1-fail.pcap"));
    const { runs } = await judgeFiles([sample("lab-6.3.1-fail.pcap")], await readSetup({}));
    const start = frames.findIndex(({ time }) => time >= Date.parse(runs[1].start!) / 1000);
    const paused = following(frames.slice(0, start), frames.slice(start), 200);
    const { whole, parts, verdicts } = await judgeBothWays(
      byTime(paused, otherSip(100, frames[start].time, 2)),
      {},
    );
    expect(verdicts).toEqual(["5.1 pass", "6.3.1 fail"]);
    expect(comparable(parts)).toEqual(comparable(whole));
  });

  it("keeps a run open while it waits on the user", async () => {
    const script = await Script.of("6.1.11-pass-chunked.pcapng");
    const frames = script.delay(script.line("MSRP SEND", 8), 250).frames();
    const { whole, parts, verdicts } = await judgeBothWays(byTime(frames, otherSip(200, frames[0].time, 2)));
    expect(verdicts).toEqual(["6.1.11 pass"]);
    expect(comparable(parts)).toEqual(comparable(whole));
  });

  it("does not fail a UE whose upload lies in TLS that is unreadable and still open", async () => {
    const frames = await readFrames(sample("6.2.13-pass.pcap"));
    const all = byTime(frames, otherSip(200, frames[0].time, 5));
    const { whole, parts } = await judgeBothWays(all, { ...SAMPLE_INPUTS, keylog: undefined });
    expect(parts.runs.map(({ wireVerdict }) => wireVerdict)).toEqual(["inconclusive"]);
    expect(parts.capture.health).toEqual(whole.capture.health);
  });

  it("waits for a gap that only the end of its connection shows", async () => {
    const script = await Script.of("6.1.11-pass-chunked.pcapng");
    script.stopAt(script.line("SIP 200", -1)).line("SIP BYE").isLost = true;
    const frames = script.frames();
    const { whole, parts, verdicts } = await judgeBothWays(byTime(frames, otherSip(100, frames[0].time, 5)));
    expect(verdicts).toEqual(["6.1.11 inconclusive"]);
    expect(comparable(parts)).toEqual(comparable(whole));
  });

  it("counts the other hosts' messages within a run, though it keeps few of them", async () => {
    const frames = await readFrames(sample("6.1.11-pass.pcap"));
    const span = frames.at(-1)!.time - frames[0].time;
    const { whole, parts } = await judgeBothWays(byTime(frames, otherSip(500, frames[0].time, span / 500)));
    expect(parts.recording.messages.length).toBeLessThan(100);
    expect(parts.runs[0].unlisted).toBeGreaterThan(400);
    expect(comparable(parts)).toEqual(comparable(whole));
  });

  it("gives the same report where the capture begins within a run", async () => {
    const remnant = (await Script.of("6.1.11-pass.pcap")).frames().slice(-2);
    const frames = following(remnant, await readFrames(sample("6.1.11-pass-chunked.pcapng")), 400);
    const all = byTime(frames, otherSip(100, frames[0].time, 4));
    const { whole, parts, verdicts } = await judgeBothWays(all, { ...SAMPLE_INPUTS, test: "6.1.11" });
    expect(comparable(parts)).toEqual(comparable(whole));
    expect(verdicts).toEqual(["6.1.11 inconclusive", "6.1.11 pass"]);
  });
});
