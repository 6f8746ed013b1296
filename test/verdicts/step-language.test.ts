/** The shapes of the step language, from a lab's rule file and a capture to the verdict. */
import { describe, expect, it } from "vitest";
import { ruleFolder, testCase } from "../support/judging/rule-files.js";
import { Script } from "../support/judging/script.js";
import { append, exchange, outlines } from "./scenarios.js";

const SESSION = "6.1.11-pass.pcap";
const STATUS = "6.3.1-pass.pcap";
const folders = new Map<string, string>();

async function judged(script: Script, steps: string[], more: object = {}) {
  const text = testCase(steps);
  if (!folders.has(text)) folders.set(text, ruleFolder(text));
  return outlines(await script.judge({ rules: folders.get(text), test: "T", ...more }));
}

function pair(id: string, from: "UE" | "SS", request: string, status: number, more = "") {
  const protocol = request.split(" ")[0];
  return [
    `{id: ${id}, from: ${from}, message: ${request}${more}}`,
    `{id: ${id}r, from: ${from === "UE" ? "SS" : "UE"}, message: ${protocol} ${status}, answers: ${id}}`,
  ];
}

function session(prefix: string, releasedBy: "UE" | "SS" = "UE") {
  return [
    ...pair(`${prefix}1`, "UE", "SIP INVITE", 200),
    `{id: ${prefix}2, from: UE, message: SIP ACK, answers: ${prefix}1r}`,
    ...(["UE", "UE", "SS", "SS", "UE"] as const).flatMap((from, at) =>
      pair(`${prefix}3-${at}`, from, "MSRP SEND", 200),
    ),
    ...pair(`${prefix}4`, releasedBy, "SIP BYE", 200),
  ];
}

const SDS = pair("m1", "UE", "SIP MESSAGE", 202);
const NOTIFICATION = pair("m2", "SS", "SIP MESSAGE", 200);

describe("sessions", { tags: ["slow"] }, () => {
  it("takes MESSAGEs after a session", async () => {
    const script = await Script.of(SESSION);
    await append(script, STATUS);
    expect(await judged(script, [...session("a"), ...SDS, ...NOTIFICATION])).toBe("pass");
  });

  it("takes two sessions", async () => {
    const script = await Script.of(SESSION);
    await append(script, SESSION);
    expect(await judged(script, [...session("a"), ...session("b")])).toBe("pass");
  });

  it("fails a UE that releases where the SS is to", async () => {
    expect(await judged(await Script.of(SESSION), session("a", "SS"))).toMatch(/^fail/);
  });
});

describe("a message that must not come", { tags: ["slow"] }, () => {
  const steps = [...SDS, ...NOTIFICATION, "{id: n, from: UE, never: SIP MESSAGE, within: TDU2}"];

  it("passes once the capture covers the timer", async () => {
    const script = Object.assign(await Script.of(STATUS), { tailSeconds: 16 });
    expect(await judged(script, steps)).toBe("pass");
  });

  it("is undecided where the capture ends first", async () => {
    const script = Object.assign(await Script.of(STATUS), { tailSeconds: 14 });
    expect(await judged(script, steps)).toBe("inconclusive n?");
  });

  it("fails where it comes in time", async () => {
    const script = await Script.of(STATUS);
    await append(script, STATUS, 14);
    script.remove(...exchange(script, "SIP MESSAGE", 4));
    expect(await judged(script, steps)).toBe("fail n!");
  });

  it("leaves a later one to the next run", async () => {
    const script = Object.assign(await Script.of(STATUS), { tailSeconds: 16 });
    await append(script, STATUS, 16);
    // The warning is for the Message ID, which the second run repeats.
    expect(await judged(script, steps)).toBe("pass | pass m1~");
  });
});

describe("order", { tags: ["slow"] }, () => {
  it("leaves parallel blocks free", async () => {
    const block = (steps: string[]) => `{steps: [${steps.join(", ")}]}`;
    const steps = [`parallel: [${block(NOTIFICATION)}, ${block(SDS)}]`];
    expect(await judged(await Script.of(STATUS), steps)).toBe("pass");
  });

  it("fails a request that comes after the UE's later steps", async () => {
    const steps = session("a");
    const script = await Script.of(SESSION);
    const [notification, answer] = exchange(script, "MSRP SEND", 5);
    const end = script.lines.at(-1)!.time;
    [notification.time, answer.time] = [end + 0.01, end + 0.02];
    expect(await judged(script, steps)).toMatch(/^fail/);
  });
});

describe("test cases that differ only inside protected content", () => {
  it("make one run that cannot pass, and names the others", async () => {
    const { runs } = await (await Script.of(STATUS)).judge({ keys: undefined });
    expect(runs.map((run) => [[run.test, ...run.alternatives!].sort(), run.wireVerdict])).toEqual([
      [["6.1.3", "6.3.1"], "inconclusive"],
    ]);
  });
});

describe("a server that passes a UE's message on to another UE", () => {
  async function relayed() {
    const script = await Script.of(STATUS);
    const [sds, accepted] = exchange(script, "SIP MESSAGE");
    const other = { address: "192.0.2.11", port: 5060 };
    const text = sds.text
      .replace(/^Call-ID: ?/im, "$&relayed")
      .replace(/^Via:.*/im, `Via: SIP/2.0/UDP ${sds.destination.address};branch=z9hG4bKrelayed`)
      .replace(/^Route:.*\r\n/gim, "")
      .replace(/P-Preferred-/g, "P-Asserted-");
    const copy = { ...sds, text, link: undefined, transport: "UDP" as const };
    const register = `REGISTER sip:example.org SIP/2.0\r\nCall-ID: other\r\nCSeq: 1 REGISTER\r\n\r\n`;
    script.insertAfter(sds, { ...copy, text: register, source: other }, -1);
    script.insertAfter(accepted, { ...copy, source: sds.destination, destination: other });
    return script;
  }

  it("is no simulator, so its traffic is no run", async () => {
    const { runs, otherTraffic } = await (await relayed()).judge();
    expect(runs.map(({ test, ue }) => `${test} ${ue}`)).toEqual([]);
    expect(otherTraffic[0].description).toMatch(/relays between UEs/);
  });

  it("is judged where the test case is asked for", async () => {
    expect(outlines(await (await relayed()).judge({ test: "6.3.1" }))).toMatch(/^pass/);
  });
});
