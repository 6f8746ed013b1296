/** What a dossier holds, and how it comes to be on disk. */
import { spawn, spawnSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, describe, expect, it, vi } from "vitest";
import { PcapngWriter } from "../../src/capture/pcapng-writer.js";
import { readCaptures } from "../../src/capture/read-captures.js";
import { packagePath } from "../../src/common/package-root.js";
import { verifyDossier } from "../../src/dossier/verify/verify.js";
import { check } from "../../src/index.js";
import { retake } from "../support/program/bench-folder.js";
import { pcapFile, readFrames } from "../support/network/capture-files.js";
import { CLI, run } from "../support/program/command.js";
import { buildBeside, filesOf, sampleBytes, writeCampaign } from "../support/program/dossiers.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { Script } from "../support/judging/script.js";
import { scratchFolder } from "../support/typed-files.js";

const STATUS = { "run.pcap": sampleBytes("6.3.2-pass.pcap") };
const oneRun = () => writeCampaign({ captures: "run.pcap" }, STATUS);
const besides = (campaign: string) => readdirSync(dirname(campaign)).sort();
const verdictsOf = ({ results }: Awaited<ReturnType<typeof buildBeside>>) =>
  results.attempts.map(({ run }) => `${run.capture} ${run.verdict}`);

async function withSecretsInside(name: string): Promise<Buffer> {
  const writer = new PcapngWriter({ keyLog: readFileSync(SAMPLE_INPUTS.keylog, "utf8") });
  await readCaptures([sample(name)], { frame: (frame) => writer.add(frame) });
  return writer.toBuffer();
}

afterEach(() => vi.unstubAllEnvs());

describe("a dossier", () => {
  it("holds reports, evidence, captures, inputs and rules, and no path of this machine", async () => {
    const campaign = oneRun();
    const { root, index } = await buildBeside(campaign);
    const files = filesOf(root);
    const ofRun = ["evidence.pcapng", "observations.yaml", "report.html", "report.json", "report.pdf"];
    expect(Object.keys(files).filter((path) => !path.startsWith("rules/"))).toEqual([
      ...["SHA256SUMS", "captures/run.pcap", "dossier.json", "inputs/observations.yaml", "inputs/pixit.yaml"],
      ...["report.html", "report.pdf", ...ofRun.map((name) => `runs/6.3.2/run_run-1/${name}`), "summary.csv"],
    ]);
    expect(index.files).toEqual(Object.keys(files));
    expect(files["captures/run.pcap"]).toEqual(STATUS["run.pcap"]);
    expect(files["rules/shipped/traffic.yaml"]).toEqual(readFileSync(packagePath("rules", "traffic.yaml")));
    for (const content of Object.values(files)) {
      expect([dirname(campaign), packagePath("samples")].filter((path) => content.includes(path))).toEqual(
        [],
      );
    }
  });

  it("has evidence that gives the run's verdict with the run's own observations", async () => {
    const { root, index } = await buildBeside(oneRun());
    const inRun = (name: string) => join(root, index.captures[0].runs[0].folder, name);
    const inputs = { ...SAMPLE_INPUTS, observations: inRun("observations.yaml") };
    expect(index.captures[0].runs).toMatchObject([{ verdict: "pass", evidence: "this-run" }]);
    expect((await check(inRun("evidence.pcapng"), inputs)).verdict).toBe("pass");
  });

  it(
    "is the same byte for byte under SOURCE_DATE_EPOCH, wherever the campaign lies",
    { tags: "slow" },
    async () => {
      vi.stubEnv("SOURCE_DATE_EPOCH", "1798200000");
      const key = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" });
      const build = async () => {
        const files = { ...STATUS, "day2/run.pcap": sampleBytes("6.3.2-fail.pcap"), "key.pem": key };
        const campaign = writeCampaign({ captures: "**/run.pcap" }, files);
        return buildBeside(campaign, { sign: join(dirname(campaign), "key.pem") });
      };
      const [first, second] = [await build(), await build()];
      expect(second.read("SHA256SUMS")).toBe(first.read("SHA256SUMS"));
      expect(second.read("SHA256SUMS.sig")).toBe(first.read("SHA256SUMS.sig"));
      expect(first.index.issued).toBe("2026-12-25T12:00:00.000Z");
    },
  );

  it(
    "keeps same-named captures apart, and applies observations as a batch does",
    { tags: "slow" },
    async () => {
      const observations = `observations:
      - {test: 6.3.2, step: 5, verdict: pass}
      - {test: 6.3.2, step: 5, verdict: pass, capture: lab/a/run.pcap}
      - {test: 6.3.2, step: 5, verdict: fail, capture: b/run.pcap}`;
      const names = ["lab/a/run.pcap", "lab/b/run.pcap", "more/a/run.pcap"];
      const files = {
        ...Object.fromEntries(names.map((name, take) => [name, retake("6.3.2-pass.pcap", take)])),
        "seen.yaml": observations,
      };
      const campaign = writeCampaign(
        { inputs: { ...SAMPLE_INPUTS, observations: "seen.yaml" }, captures: names },
        files,
      );
      const built = await buildBeside(campaign);
      expect(verdictsOf(built)).toEqual([
        "captures/a_run.pcap pass",
        "captures/b_run.pcap fail",
        "captures/2_a_run.pcap inconclusive",
      ]);
      expect(built.warnings).toContainEqual(expect.stringMatching(/^inputs\/seen.yaml:2: .* matches 3 runs/));
      expect((await verifyDossier(built.root, SAMPLE_INPUTS)).outcome).toBe("pass");
    },
  );

  it(
    "judges merged files as one, and a capture that names its test as --test does",
    { tags: "slow" },
    async () => {
      const frames = await readFrames(sample("6.3.2-pass.pcap"));
      const files = {
        ...STATUS,
        "p1.pcap": pcapFile(frames.slice(0, 3)),
        "p 2.pcap": pcapFile(frames.slice(3)),
      };
      const captures = [
        { files: ["p1.pcap", "p 2.pcap"], merge: true },
        { files: "run.pcap", test: "6.1.12" },
      ];
      const built = await buildBeside(writeCampaign({ captures }, files));
      expect(verdictsOf(built)).toEqual([
        "captures/run.pcap inconclusive",
        "captures/p1.pcap + captures/p_2.pcap pass",
      ]);
      expect(built.results.attempts.map(({ evidence }) => evidence)).toEqual(["none", "this-run"]);
      expect((await verifyDossier(built.root, SAMPLE_INPUTS)).outcome).toBe("pass");
    },
  );

  it("encloses the laboratory's own rules, and is verified with them", { tags: "slow" }, async () => {
    const rule = readFileSync(packagePath("rules", "36.579-7", "6.3.2.yaml"), "utf8").replace(
      /^title: .*/m,
      "title: Ours",
    );
    const inputs = { ...SAMPLE_INPUTS, rules: "own" };
    const built = await buildBeside(
      writeCampaign({ inputs, captures: "run.pcap" }, { ...STATUS, "own/6.3.2.yaml": rule }),
    );
    expect(built.read("rules/laboratory/6.3.2.yaml")).toBe(rule);
    expect(built.index.tests).toMatchObject([{ title: "Ours" }]);
    expect(await verifyDossier(built.root, SAMPLE_INPUTS)).toMatchObject({
      outcome: "pass",
      notes: [expect.stringContaining("review rules/laboratory/")],
    });
  });

  it(
    "reports an unreadable capture, leaves it out, and keeps the others' results",
    { tags: "slow" },
    async () => {
      const campaign = writeCampaign(
        { captures: "*.pcap" },
        { ...STATUS, "keys.pcap": sampleBytes("keys.yaml") },
      );
      const root = join(dirname(campaign), "dossier");
      const { status, stdout, stderr } = await run(["dossier", campaign, "--output", root]);
      expect([status, stdout]).toEqual([
        2,
        expect.stringContaining("Verdict: inconclusive. 1 test case: 1 pass."),
      ]);
      expect(stderr).toContain("mcverdict: captures/keys.pcap: ");
      expect(readdirSync(join(root, "captures"))).toEqual(["run.pcap"]);
      expect(readFileSync(join(root, "report.html"), "utf8")).toContain("Unreadable, and not enclosed");
    },
  );

  it("tells its progress, which only grows", { tags: "slow" }, async () => {
    const shares: number[] = [];
    await buildBeside(oneRun(), { onProgress: (share) => shares.push(share) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBeGreaterThan(0.5);
  });
});

describe("secrets", { tags: "slow" }, () => {
  const TOKEN_WARNING = expect.stringMatching(
    /^captures\/run.pcap: a token or other credential is readable in frame/,
  );
  const upload = { "run.pcap": sampleBytes("6.2.13-fail.pcap") };

  it("are in no file, and a token that needs them draws no warning", async () => {
    const { root, warnings } = await buildBeside(writeCampaign({ captures: "run.pcap" }, upload));
    const secrets = `${sampleBytes("keys.yaml")}${sampleBytes("tls.keylog")}`.match(
      /[0-9a-f]{32,}(?="|$)/gm,
    )!;
    expect(secrets.length).toBeGreaterThan(2);
    for (const content of Object.values(filesOf(root))) {
      expect(secrets.filter((secret) => content.includes(secret))).toEqual([]);
    }
    expect(warnings).not.toContainEqual(TOKEN_WARNING);
  });

  it("are enclosed on request, so that verify needs none", async () => {
    const built = await buildBeside(writeCampaign({ captures: "run.pcap" }, upload), {
      includeSecrets: true,
    });
    expect(readdirSync(join(built.root, "secrets"))).toEqual(["keys.yaml", "tls.keylog"]);
    expect(built.warnings).toContainEqual(TOKEN_WARNING);
    expect((await verifyDossier(built.root)).outcome).toBe("pass");
  });

  it("inside a capture are taken out and said to be, or on request stay with its evidence", async () => {
    const files = { "run.pcapng": await withSecretsInside("6.2.13-fail.pcap") };
    const campaign = writeCampaign(
      { inputs: { ...SAMPLE_INPUTS, keylog: undefined }, captures: "run.pcapng" },
      files,
    );
    const cwd = dirname(campaign);
    const { status, stdout } = await run(["dossier", campaign, "--output", "open"], { cwd });
    expect([status, stdout]).toEqual([0, expect.stringContaining("Verdict: fail")]);
    const open = filesOf(join(cwd, "open"));
    expect(Object.keys(open).filter((path) => /CLIENT_|_SECRET/.test(String(open[path])))).toEqual([]);
    expect(String(open["report.html"])).toContain("Its embedded secrets were taken out");
    const verify = async (...flags: string[]) =>
      (await run(["verify", "open", "--keys", SAMPLE_INPUTS.keys, ...flags], { cwd })).status;
    expect([await verify(), await verify("--secrets", ".")]).toEqual([3, 0]);

    const { index } = await buildBeside(campaign, { includeSecrets: true });
    expect(index.captures[0].runs).toMatchObject([{ verdict: "fail", evidence: "this-run" }]);
  });

  it("draw a warning where TLS with a NULL cipher shows a token", async () => {
    const files = { "run.pcap": pcapFile((await Script.of("6.2.13-fail.pcap")).frames()) };
    expect((await buildBeside(writeCampaign({ captures: "run.pcap" }, files))).warnings).toContainEqual(
      TOKEN_WARNING,
    );
  });

  it("draw a warning where the PIXIT file seems to set one", async () => {
    const files = { ...STATUS, "p.yaml": `${sampleBytes("pixit.yaml")}px_User_Password: example\n` };
    const campaign = writeCampaign(
      { inputs: { ...SAMPLE_INPUTS, pixit: "p.yaml" }, captures: "run.pcap" },
      files,
    );
    expect((await buildBeside(campaign)).warnings).toContainEqual(
      expect.stringContaining("suggests a key or a password"),
    );
  });

  it("are not enclosed where the keys file names another file", async () => {
    const rsa = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
      type: "pkcs8",
      format: "pem",
    });
    const files = { ...STATUS, "k.yaml": "tls:\n  - rsa-key: ss.pem\n", "ss.pem": rsa };
    const campaign = writeCampaign({ inputs: { keys: "k.yaml" }, captures: "run.pcap" }, files);
    await expect(buildBeside(campaign, { includeSecrets: true })).rejects.toThrow("paste the key's PEM text");
  });
});

describe("the output folder", { tags: "slow" }, () => {
  it("is replaced only with --force", async () => {
    const campaign = oneRun();
    const { root } = await buildBeside(campaign);
    writeFileSync(join(root, "stale"), "");
    await expect(buildBeside(campaign)).rejects.toThrow("a dossier is already there");
    await buildBeside(campaign, { force: true });
    expect(existsSync(join(root, "stale"))).toBe(false);
    expect(besides(campaign)).toEqual(["campaign.yaml", "dossier", "run.pcap"]);
  });

  it("is never replaced where it is no dossier", async () => {
    const campaign = oneRun();
    const output = scratchFolder();
    writeFileSync(join(output, "dossier.json"), "{}");
    for (const path of [output, join(output, "dossier.json")]) {
      await expect(buildBeside(campaign, { output: path, force: true })).rejects.toThrow("is not a dossier");
    }
    expect(Object.keys(filesOf(output))).toEqual(["dossier.json"]);
  });

  it("is never replaced where it holds an input", async () => {
    const { root } = await buildBeside(oneRun());
    const campaign = writeCampaign({ captures: join(root, "captures") });
    await expect(buildBeside(campaign, { output: root, force: true })).rejects.toThrow("holds the input");
  });

  it("may be an empty folder, but needs a folder to lie in", async () => {
    const campaign = oneRun();
    mkdirSync(join(dirname(campaign), "dossier"));
    expect((await buildBeside(campaign)).index.verdict).toBe("pass");
    const output = join(dirname(campaign), "no", "such");
    await expect(buildBeside(campaign, { output })).rejects.toThrow("cannot write: no such file or folder");
  });

  it("may be the working folder, or a mount point, which stays the folder that it is", async () => {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, "lost+found"));
    const { ino } = statSync(cwd);
    expect((await run(["dossier", oneRun(), "--output", "."], { cwd })).status).toBe(0);
    expect(statSync(cwd).ino).toBe(ino);
    expect((await verifyDossier(cwd, SAMPLE_INPUTS)).outcome).toBe("pass");
  });

  it("is tried before any capture is judged", async () => {
    const onProgress = vi.fn();
    const output = join(scratchFolder(), "no", "such");
    await expect(buildBeside(oneRun(), { output, onProgress })).rejects.toThrow("cannot write");
    expect(onProgress).not.toHaveBeenCalled();
  });

  describe.skipIf(process.platform === "win32")("is not left half made", () => {
    it("when a write fails, and the old dossier stays", async () => {
      const campaign = oneRun();
      const { root } = await buildBeside(campaign);
      const command = [process.execPath, CLI, "dossier", campaign, "--output", root, "--force"];
      const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -f 60; exec "$@"', "sh", ...command]);
      expect([status, String(stderr)]).toEqual([2, expect.stringContaining(`${root}: cannot write: `)]);
      expect(besides(campaign)).toEqual(["campaign.yaml", "dossier", "run.pcap"]);
      expect((await verifyDossier(root, SAMPLE_INPUTS)).outcome).toBe("pass");
    });

    async function stopped(signal: NodeJS.Signals): Promise<string> {
      const folder = scratchFolder();
      const child = spawn(process.execPath, [
        CLI,
        "dossier",
        sample("campaign.yaml"),
        "--output",
        join(folder, "out"),
      ]);
      const exit = once(child, "exit");
      while (readdirSync(folder).length === 0 && child.exitCode === null) await sleep(10);
      child.kill(signal);
      expect(await exit).toEqual([null, signal]);
      return folder;
    }

    it("after Ctrl-C", async () => {
      expect(readdirSync(await stopped("SIGINT"))).toEqual([]);
    });

    it("after a kill, once the next run has cleared up", async () => {
      const folder = await stopped("SIGKILL");
      const { stderr } = await run(["dossier", oneRun(), "--output", join(folder, "out")]);
      expect(stderr).toContain("which an interrupted run left behind");
      expect(readdirSync(folder)).toEqual(["out"]);
    });
  });
});
