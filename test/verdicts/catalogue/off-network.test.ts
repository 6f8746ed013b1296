import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { saveCapture } from "../../support/network/capture-files.js";
import { Script, type Line } from "../../support/judging/script.js";
import { append } from "../scenarios.js";
import { named, recognised } from "./edits.js";

const SAMPLE = "7.1.1-pass.pcap";
const copies = (script: Script, round: number) =>
  script.lines.filter(({ label }) => label.endsWith("MESSAGE")).slice(5 * round - 5, 5 * round);

function repeatAgain(script: Script, round: number, times: number): void {
  const last = copies(script, round)[4];
  for (let extra = 1; extra <= times; extra++) script.insertAfter(last, last, 0.04 * extra);
}

function setOctet(line: Line, at: number, octet: number): void {
  line.text = line.text.slice(0, at) + String.fromCharCode(octet) + line.text.slice(at + 1);
}

function ask(script: Script, round: number, octet: number): void {
  for (const line of copies(script, round)) setOctet(line, line.text.indexOf("example.org") + 11, octet);
}

describe("7.1.1, an off-network SDS", () => {
  it("takes the counter and the timer from the PIXIT file", async () => {
    const script = await Script.of(SAMPLE);
    script.remove(...copies(script, 1).slice(3), ...copies(script, 2).slice(3));
    for (const line of script.lines.slice(1)) script.delay(line, 0.96);
    const text = "px_MCData_ID_User_A: sip:mcdata-user-a@example.org\nCFS1: 3\ntimers: {TFS1: 1 s}\n";
    const pixit = `${saveCapture(Buffer.alloc(0))}.yaml`;
    writeFileSync(pixit, text);
    expect(named(await script.judge({ pixit }))).toBe("7.1.1 pass");
  });

  recognised(SAMPLE, {
    "the SS never answers": {
      change: (s) => s.remove(...s.lines.filter(({ label }) => label.endsWith("NOTIFICATION"))),
      expect: "7.1.1 pass",
    },
    "the SS answers the first copy": {
      change: (s) => s.insertAfter(s.lines[0], s.lines[5]),
      expect: "7.1.1 pass",
    },
    "three copies in each round": {
      change: (s) => (s.remove(...copies(s, 1).slice(3), ...copies(s, 2).slice(3)).tailSeconds = 60),
      expect: "7.1.1 fail TP2-repeat! TP3-repeat!",
    },
    "three copies in one round, as where the capture lost two": {
      change: (s) => s.remove(...copies(s, 1).slice(3)),
      expect: "7.1.1 inconclusive TP2-repeat?",
    },
    "one copy in the last round": {
      change: (s) => (s.remove(...copies(s, 2).slice(1)).tailSeconds = 60),
      expect: "7.1.1 fail TP3-repeat!",
    },
    "six copies": { change: (s) => repeatAgain(s, 1, 1), expect: "7.1.1 pass TP2-repeat~" },
    "seven copies": { change: (s) => repeatAgain(s, 2, 2), expect: "7.1.1 fail TP3-repeat~ TP3-repeat!" },
    "a copy too early": { change: (s) => s.delay(copies(s, 1)[4], -0.025), expect: "7.1.1 fail TP2-repeat!" },
    "a copy too late": { change: (s) => s.delay(copies(s, 1)[4], 1), expect: "7.1.1 fail TP2-repeat!" },
    "a copy with another Message ID": {
      change: (s) => setOctet(copies(s, 1)[4], 30, 0),
      expect: "7.1.1 fail TP2-repeat!",
    },
    "the first round asks for both": { change: (s) => ask(s, 1, 0x83), expect: "7.1.1 fail TP1-sds!" },
    "the second round asks for DELIVERY": { change: (s) => ask(s, 2, 0x81), expect: "7.1.1 fail TP3-sds!" },
    "the capture ends after the first round": {
      change: (s) => s.stopAt(copies(s, 2)[0]),
      expect: "7.1.1 inconclusive TP3-sds?",
    },
    "the first round asks for READ": { change: (s) => ask(s, 1, 0x82), expect: "7.1.1 fail TP1-sds!" },
    "a capture that begins with the second round holds no run": {
      change: (s) => s.remove(...s.lines.slice(0, 6)),
      expect: "",
    },
    "two runs": { change: (s) => append(s, SAMPLE, 10), expect: "7.1.1 pass | 7.1.1 pass" },
    "an attempt without repeats, and then a whole one": {
      change: (s) => (s.stopAt(s.lines[1]), setOctet(s.lines[0], 30, 0), append(s, SAMPLE, 40)),
      expect: "7.1.1 fail TP2-repeat! | 7.1.1 pass",
    },
  });
});
