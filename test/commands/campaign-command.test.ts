/** A day on the bench through the command line: the draft, the decisions about attempts, and the dossier. */
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { benchFolder, LAB_FILES, sampleFile } from "../support/program/bench-folder.js";
import { run } from "../support/program/command.js";

const DECISION = "by: Bench lead, date: 2026-12-25, reason: The cable was loose";
const unwrapped = (text: string) => text.replace(/\n {8,}/g, " ");
const draft = (cwd: string) => run(["campaign", ".", "--output", "campaign.yaml"], { cwd });
const read = (cwd: string, name: string) => readFileSync(join(cwd, name), "utf8");

/** A pcap file that was recorded so many hours later. */
function later(name: string, hours: number): Buffer {
  const file = sampleFile(name);
  for (let at = 24; at < file.length; at += 16 + file.readUInt32LE(at + 8))
    file.writeUInt32LE(file.readUInt32LE(at) + 3600 * hours, at);
  return file;
}

const failThenPass = () =>
  benchFolder({
    ...LAB_FILES,
    "monday/first.pcap": sampleFile("6.3.2-fail.pcap"),
    "tuesday/second.pcap": later("6.3.2-pass.pcap", 24),
  });

async function deciding(decisions: string, cwd = failThenPass()) {
  await draft(cwd);
  appendFileSync(join(cwd, "campaign.yaml"), `${decisions}\n`);
  return { cwd, ...(await draft(cwd)) };
}

describe("campaign", () => {
  it("gives each test case's attempts, and then what is still missing", async () => {
    const cwd = benchFolder({
      "a/upload.pcap": sampleFile("6.2.13-pass.pcap"),
      "a/pixit.yaml": LAB_FILES["pixit.yaml"],
      "b/session.pcap": sampleFile("6.1.12-pass.pcap"),
      "b/empty.pcap": sampleFile("6.1.12-pass.pcap").subarray(0, 24),
    });
    const { status, stdout } = await draft(cwd);
    const [state, missing] = unwrapped(stdout).split("Still missing");
    expect(status).toBe(0);
    expect(state).toMatch(/^6\.1\.12 +INCONCLUSIVE .*\n {2}#1 +INCONCLUSIVE +b\/session.pcap/);
    expect(missing).toMatch(/Observations +6\.1\.12 step 10, 18 in b\/session.pcap/);
    expect(missing).toMatch(/Keys +a TLS key log for a\/upload.pcap/);
    expect(missing).toMatch(/PIXIT values +.*px_MCData_/);
    expect(missing).toMatch(/Decisions +b\/empty.pcap gave no run/);
    expect(missing).toMatch(/Particulars +report.id, laboratory.name/);
  });

  it("adds new captures when it is run again, and keeps all that was typed", async () => {
    const cwd = failThenPass();
    await draft(cwd);
    const typed = read(cwd, "campaign.yaml")
      .replace("  id:\n", "  id: 'LAB-7'   # from the register\n")
      .replaceAll("\n", "\r\n");
    writeFileSync(join(cwd, "campaign.yaml"), typed);
    benchFolder({ "tuesday/a, b: #3.pcap": later("6.3.2-pass.pcap", 25) }, cwd);
    const { stdout } = await draft(cwd);
    expect(stdout).toContain("campaign.yaml: 1 capture added.");
    expect(stdout).not.toContain("report.id");
    expect(read(cwd, "campaign.yaml").replace('  - "tuesday/a, b: #3.pcap"\r\n', "")).toBe(typed);
    expect((await draft(cwd)).stdout).toMatch(/#3 +pass +tuesday\/a, b: #3.pcap[^]*0 captures added/);
  });

  it("leaves a file alone that is no campaign", async () => {
    const cwd = failThenPass();
    const { status } = await run(["campaign", ".", "--output", "pixit.yaml"], { cwd });
    expect([status, read(cwd, "pixit.yaml")]).toEqual([2, String(LAB_FILES["pixit.yaml"])]);
  });

  it(
    "prints a draft that can be saved anywhere, with the state of the work as comments",
    { tags: "slow" },
    async () => {
      const { stdout } = await run(["campaign", failThenPass()]);
      expect(stdout).toMatch(/^# 6\.3\.2 +FAIL/);
      const cwd = benchFolder({ "saved.yaml": stdout });
      const built = await run(["dossier", "saved.yaml", "--output", "dossier"], { cwd });
      expect([built.status, built.stdout]).toEqual([0, expect.stringContaining("2 runs in all")]);
    },
  );
});

describe("an attempt that is set aside", () => {
  it("does not count, and stays in the dossier, in its report and in its own", async () => {
    const { cwd } = await deciding(`superseded:\n  - {capture: first.pcap, ${DECISION}}`);
    const { stdout } = await run(["dossier", "campaign.yaml", "--output", "dossier"], { cwd });
    const decision = "Superseded by #2, decided by Bench lead on 2026-12-25: The cable was loose";
    expect(stdout).toMatch(/Verdict: pass\..* Not counted: superseded FAIL \(6\.3\.2 #1\)/);
    expect(readdirSync(join(cwd, "dossier/captures"))).toEqual(["first.pcap", "second.pcap"]);
    expect(read(cwd, "dossier/report.html")).toMatch(/class="banner">.*superseded FAIL/);
    expect(read(cwd, "dossier/report.html")).toContain(decision);
    expect(read(cwd, "dossier/runs/6.3.2/first_run-1/report.html")).toContain(decision);
    expect(read(cwd, "dossier/summary.csv")).toMatch(/,fail,fail,.*Superseded/);
    expect((await run(["verify", "dossier", "--secrets", "."], { cwd })).status).toBe(0);
  });

  it("may be voided, which leaves its test case not run if it was the only one", async () => {
    const { stdout } = await deciding(
      `voided:\n  - {capture: first.pcap, ${DECISION}}\n  - {capture: second.pcap, ${DECISION}}`,
    );
    expect(stdout).toMatch(/^6\.3\.2 +NOT RUN[^]*So far: inconclusive[^]*Attempts +6\.3\.2/);
  });

  it.each([
    ["no later attempt follows", `superseded:\n  - {capture: second.pcap, ${DECISION}}`, "still counts"],
    [
      "the later one is voided",
      `superseded:\n  - {capture: first.pcap, ${DECISION}}\nvoided:\n  - {capture: second.pcap, ${DECISION}}`,
      "still counts",
    ],
    ["its entry fits two", `voided:\n  - {test: 6.3.2, ${DECISION}}`, "matches 2 runs"],
    ["its entry fits none", `voided:\n  - {capture: third.pcap, ${DECISION}}`, "matches no run"],
  ])("still counts where %s", async (_, decisions, warning) => {
    const { stdout, stderr } = await deciding(decisions);
    expect(stdout).toContain("So far: fail.");
    expect(stderr).toContain(warning);
  });

  it.each(["by", "date", "reason"])("is refused without its %s", async (name) => {
    const rest = DECISION.split(", ").filter((part) => !part.startsWith(name));
    const { status, stderr } = await deciding(`voided:\n  - {capture: first.pcap, ${rest.join(", ")}}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(`campaign.yaml:\\d+: .*${name}`)]);
  });

  it("is named where it was only taken off the list", { tags: "slow" }, async () => {
    const cwd = failThenPass();
    await draft(cwd);
    writeFileSync(
      join(cwd, "campaign.yaml"),
      read(cwd, "campaign.yaml").replace("  - monday/first.pcap\n", ""),
    );
    const { stderr } = await run(["dossier", "campaign.yaml", "--output", "dossier"], { cwd });
    expect(stderr).toContain("campaign.yaml does not list monday/first.pcap");
  });
});
