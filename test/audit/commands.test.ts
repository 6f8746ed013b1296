import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { MessageSearch, parseFilter } from "../../src/flows/hops/filter.js";
import { record } from "../../src/flows/record.js";
import { audit } from "../../src/index.js";
import { auditDocument } from "../../src/report/audit/audit-document.js";
import { renderAuditJunit } from "../../src/report/audit/audit-junit.js";
import { renderAuditText } from "../../src/report/audit/audit-text.js";
import { outcomeOf } from "../../src/report/audit/groups.js";
import { flowsText } from "../../src/report/flows/flows-text.js";
import { renderHtml } from "../../src/report/html/render-html.js";
import { renderCoreNamed } from "../../src/report/text/core-listing.js";
import { loadRules } from "../../src/rules/load.js";
import { edit, Script } from "../support/judging/script.js";
import { A, auditFile, B, S, Scene, SCENES } from "./scenes.js";

function withoutMaxForwards(count: number): Scene {
  const scene = new Scene();
  for (let index = 0; index < count; index++) {
    scene.request(`r${index}`, A, S, "OPTIONS", []).respond(`r${index}`, 200);
    edit(scene.line(`r${index}`), "Max-Forwards: 70\r\n", "");
  }
  return scene;
}

async function listing(scene: Scene, filter = ""): Promise<string> {
  return [...flowsText(await record([scene.save()]), parseFilter(filter))].join("");
}

describe("an audit", () => {
  it("blames a missing answer on the side that owed it, at the frame of the request", async () => {
    const scene = SCENES.options();
    scene.remove(scene.line("options-200"));
    expect((await auditFile(scene.save())).findings).toMatchObject([
      { rule: "sip/no-answer", severity: "error", party: "server", address: S, frame: 4 },
    ]);
  });

  it("does not blame a server for a fault that it only passes on", async () => {
    const scene = SCENES.sds();
    for (const label of ["sds", "relay"]) edit(scene.line(label), "\x03\x01\x78", "\x03\x02\x78");
    expect((await auditFile(scene.save())).findings).toMatchObject([
      { rule: "mcdata/payload-count", address: A },
    ]);
  });

  it("follows an SDS to its recipient and back, with the times", async () => {
    expect((await auditFile(SCENES.sds().save())).deliveries).toMatchObject([
      {
        sender: { address: A, status: "202" },
        recipients: [
          { address: B, status: "200", afterMs: 20, notifications: [{ type: "DELIVERED", afterMs: 20 }] },
        ],
        returned: [{ type: "DELIVERED", afterMs: 60 }],
      },
    ]);
  });

  it("makes one entry of many copies of a fault, in every format", async () => {
    const result = await audit(withoutMaxForwards(12).save());
    expect(result.findings).toHaveLength(12);
    expect(outcomeOf(result)).toBe("fail");
    expect(renderAuditText(result).match(/^ERROR.*/gm)).toEqual([
      expect.stringContaining(`sip/max-forwards, client ${A}: 12 times`),
    ]);
    expect(renderAuditJunit(result).match(/<failure/g)).toHaveLength(1);
    expect(renderHtml(auditDocument(result)).match(/and 4 more/g)).toHaveLength(1);
  });

  it("keeps text from the capture as text", async () => {
    const scene = SCENES.options();
    edit(scene.line("options"), "z9hG4bK", '"<script>\x1b[2J"');
    const result = await audit(scene.save());
    expect(JSON.stringify(result.findings)).toContain("<script>");
    expect(renderAuditText(result)).not.toContain("\x1b");
    expect(renderHtml(auditDocument(result)) + renderAuditJunit(result)).not.toContain("<script>");
  });

  it("is inconclusive where nothing can be read", async () => {
    expect(outcomeOf(await audit(new Scene().put("x", A, S, "hello\r\n").save()))).toBe("inconclusive");
  });

  it("takes a lab's new rule and its severity for a shipped one", { tags: "slow" }, async () => {
    const capture = withoutMaxForwards(1).save();
    const rules = join(dirname(capture), "ours.yaml");
    writeFileSync(
      rules,
      `format: mcverdict-rules/1
core:
  sip/max-forwards: warning
  lab/user-agent: {finding: No User-Agent, message: SIP request, rows: {header/User-Agent: present}, source: Our plan}
`,
    );
    const { findings, ruleChanges } = await audit(capture, { rules });
    expect(findings.map(({ rule, severity }) => `${severity} ${rule}`)).toEqual([
      "warning sip/max-forwards",
      "error lab/user-agent",
    ]);
    expect(ruleChanges).toMatchObject([{ path: "sip/max-forwards", shipped: "error", now: "warning" }]);
  });
});

describe("core rules", () => {
  it("fail a UE in a test case for a MUST that no row repeats", async () => {
    const script = await Script.of("6.1.11-pass.pcap");
    edit(script.line("SIP INVITE"), /m=message \d+/, "m=message 9");
    const findings = (await script.judge()).runs[0].steps.flatMap((step) => step.findings);
    expect(findings.filter(({ severity }) => severity === "fail")).toMatchObject([
      { id: "core:sdp/msrp-port" },
    ]);
  });

  it("are shown by their id, and a slip names the nearest", async () => {
    const rules = await loadRules();
    expect(renderCoreNamed("sip/cseq-method", rules)).toContain("RFC 3261 8.1.1.5");
    expect(() => renderCoreNamed("sip/cseq-methd", rules)).toThrow("sip/cseq-method");
  });
});

describe("flows", () => {
  it.each([
    [`party=${A}`, "MESSAGE 202 MESSAGE 200"],
    ["party=server method=register", "200"],
    ["status=202", "MESSAGE 202 MESSAGE 202"],
    ["call-id=relay", "MESSAGE 200"],
    ["since=0.04 until=0.05", "MESSAGE 200"],
    ["since=22:13:20.1", "200"],
    ["conversation=4d45", "MESSAGE 202 MESSAGE 200 MESSAGE 202 MESSAGE 200"],
  ])("chooses by %s", async (filter, starts) => {
    const search = new MessageSearch(await record([SCENES.sds().save()]));
    expect(
      search
        .select(parseFilter(filter))
        .map(({ start }) => start)
        .join(" "),
    ).toBe(starts);
  });

  it.each(["status=4", "party=alice", "since=noon", "conversation=ff", "colour=red"])(
    "refuses %s",
    async (filter) => {
      await expect(listing(SCENES.sds(), filter)).rejects.toThrow(filter.split("=")[0]);
    },
  );

  it("draws a conversation across its parties", async () => {
    const text = await listing(SCENES.sds(), "conversation=4d45");
    expect(text).toContain(`A  client ${A}\nB  server ${S}\nC  client ${B}`);
    expect(text).toContain("|       |<------|  MESSAGE  DELIVERED");
  });

  it("sums up refusals, affiliation, alerts and calls", async () => {
    const refused = new Scene()
      .request("m", A, S, "MESSAGE", [])
      .respond("m", 403, ['Warning: 399 h "116 no member"']);
    expect(await listing(refused)).toContain("warning 116 no member");
    expect(await listing(SCENES.affiliation())).toMatch(/affiliates to fire[^]*fire affiliated/);
    expect(await listing(SCENES.alert())).toContain("emergency alert by alice in fire");
    expect(await listing(SCENES.call())).toContain("MCPTT prearranged call");
  });

  it("lists floor control within the call whose SDP gave its port", async () => {
    const scene = SCENES.call();
    const [source, destination] = [S, A].map((address) => ({ address, port: 4002 }));
    const packets = "\x91\xcc\x00\x02ssrcMCPT\x83\xcc\x00\x02ssrcMCV1";
    scene.insertAfter(scene.line("ack"), {
      time: 0,
      frame: 0,
      label: "floor",
      transport: "UDP",
      source,
      destination,
      text: packets,
    });
    expect(await listing(scene, "call-id=invite")).toMatch(
      /ACK.*\n.*<--- +RTCP +Floor Granted, asking for an acknowledgement\n.*Transmission Arbitration Release\n.*UPDATE/,
    );
  });
});
