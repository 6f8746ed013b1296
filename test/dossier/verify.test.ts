import { spawnSync } from "node:child_process";
import { createHash, generateKeyPairSync, type KeyPairKeyObjectResult } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { listEntries, manifestOf } from "../../src/dossier/format/manifest.js";
import { opensslCommand, readPrivateKey } from "../../src/dossier/format/signature.js";
import { renderVerification } from "../../src/dossier/verify/record.js";
import { verifyDossier, type VerifyOptions } from "../../src/dossier/verify/verify.js";
import { run } from "../support/program/command.js";
import { buildBeside, filesOf, sampleBytes, writeCampaign } from "../support/program/dossiers.js";
import { SAMPLE_INPUTS } from "../support/judging/samples.js";
import { refusal, scratchFolder, typedFile } from "../support/typed-files.js";

const has = (program: string, flag: string) => spawnSync(program, [flag]).status === 0;
const CAPTURES = {
  "clear.pcap": sampleBytes("6.1.12-fail.pcap"),
  "sealed.pcap": sampleBytes("6.3.2-pass.pcap"),
};
const SECRETS = ["--keys", "samples/keys.yaml", "--keylog", "samples/tls.keylog"];
const FAILED_RUN = "runs/6.1.12/clear_run-1";

function keyFiles({ privateKey, publicKey }: KeyPairKeyObjectResult): Record<string, string | Buffer> {
  return {
    "lab.key": privateKey.export({ type: "pkcs8", format: "pem" }),
    "lab.pub.pem": publicKey.export({ type: "spki", format: "pem" }),
  };
}

const folder = fs.mkdtempSync(join(tmpdir(), "mcverdict-"));
const [signed, unsigned, publicKey] = ["signed", "unsigned", "lab.pub.pem"].map((name) => join(folder, name));

afterAll(() => fs.rmSync(folder, { recursive: true }));
beforeAll(async () => {
  const files = { ...CAPTURES, ...keyFiles(generateKeyPairSync("ed25519")) };
  const campaign = writeCampaign({ captures: "*.pcap" }, files, folder);
  await buildBeside(campaign, { output: signed, sign: join(folder, "lab.key") });
  await buildBeside(campaign, { output: unsigned });
});

function copyOf(dossier: string): string {
  const root = scratchFolder();
  fs.cpSync(dossier, root, { recursive: true });
  return root;
}

/** Every file, but of the many rule files only the first and the last. */
function filesOfEachKind(root: string): string[] {
  const paths = listEntries(root).map(({ path }) => path);
  const middleRules = paths.filter((path) => path.startsWith("rules/")).slice(1, -1);
  return paths.filter((path) => !middleRules.includes(path));
}

/** What verify prints, of a dossier that it must not accept. */
async function rejection(root: string, options: VerifyOptions = SAMPLE_INPUTS): Promise<string> {
  const verification = await verifyDossier(root, options);
  expect(verification.outcome).toBe("fail");
  return renderVerification(verification);
}

function rewrite(root: string, path: string, from: string | RegExp, to: string): void {
  const before = fs.readFileSync(join(root, path), "utf8");
  expect(before).toMatch(from);
  fs.writeFileSync(join(root, path), before.replace(from, to));
}

/** What someone does who edits a dossier and wants the digests to fit. */
function renewManifest(root: string): void {
  const paths = listEntries(root).flatMap(({ path }) => (path.startsWith("SHA256SUMS") ? [] : path));
  fs.writeFileSync(join(root, "SHA256SUMS"), manifestOf(root, paths));
}

describe("an intact dossier", () => {
  it("is verified with the public key and the secrets, whatever its verdict", async () => {
    const { status, stdout } = await run(["verify", signed, "--public-key", publicKey, ...SECRETS]);
    expect(stdout).toMatch(
      /Signature: good[^]*\nRuns: 2 judged again.*\nNot compared.*\n.*evidence.pcapng.*\nVerified. The campaign's own verdict is fail/,
    );
    expect(status).toBe(0);
  });

  it("is only partly verified without the keys, and names the run that wants them", async () => {
    const { status, stdout } = await run(["verify", signed]);
    expect(stdout).toMatch(
      /Runs: 1 judged again.*\n.*for want of keys:\n {2}runs\/6.3.2\/sealed_run-1: [^]*\nPARTLY/,
    );
    expect(stdout).toContain("does not show who signed");
    expect(status).toBe(3);
  });

  it("is only partly verified with keys that open nothing", { tags: "slow" }, async () => {
    const keys = typedFile("keys.yaml", String(sampleBytes("keys.yaml")).replaceAll('f"}', 'e"}'));
    expect((await verifyDossier(signed, { ...SAMPLE_INPUTS, keys })).outcome).toBe("inconclusive");
  });

  it("says what its digests cannot prove where it is unsigned, and fails if a signature is expected", async () => {
    expect(renderVerification(await verifyDossier(unsigned, SAMPLE_INPUTS))).toContain(
      "not who made the dossier",
    );
    expect(await rejection(unsigned, { publicKey })).toContain("SHA256SUMS.sig: missing");
  });

  it.skipIf(!has("sha256sum", "--version"))("passes sha256sum", () => {
    expect(spawnSync("sha256sum", ["--strict", "-c", "SHA256SUMS"], { cwd: signed }).status).toBe(0);
  });
});

describe.each([
  ["a signed", signed],
  ["an unsigned", unsigned],
])("%s dossier fails, with the file's name,", { tags: "slow" }, (_, dossier) => {
  it("after one changed bit in any file", async () => {
    const root = copyOf(dossier);
    for (const path of filesOfEachKind(root)) {
      const original = fs.readFileSync(join(root, path));
      const isManifest = path.startsWith("SHA256SUMS");
      for (const at of isManifest ? [0, 31, 63, 64, 65, 70, original.length - 1] : [original.length >> 1]) {
        for (const bit of at < original.length ? (isManifest ? [0x01, 0x20, 0x80] : [0x01]) : []) {
          fs.writeFileSync(join(root, path), original.with(at, original[at] ^ bit));
          expect(await rejection(root)).toMatch(new RegExp(`^ {2}.*${path}`, "m"));
        }
      }
      fs.writeFileSync(join(root, path), original);
    }
  });

  it("after any file is removed, with or without its line in the manifest", async () => {
    const root = copyOf(dossier);
    const manifest = fs.readFileSync(join(root, "SHA256SUMS"));
    for (const path of filesOfEachKind(root)) {
      const original = fs.readFileSync(join(root, path));
      fs.rmSync(join(root, path));
      expect(await rejection(root)).toContain(`  ${path}: removed`);
      if (path !== "SHA256SUMS") {
        fs.writeFileSync(
          join(root, "SHA256SUMS"),
          String(manifest).replace(new RegExp(`^.{66}${path}\n`, "m"), ""),
        );
        expect(await rejection(root)).toContain(`  ${path}: removed`);
      }
      fs.writeFileSync(join(root, "SHA256SUMS"), manifest);
      fs.writeFileSync(join(root, path), original);
    }
  });

  it("after a file or a folder is added, with or without a line in the manifest", async () => {
    const root = copyOf(dossier);
    fs.writeFileSync(join(root, "runs", ".note\x1b[2J"), "");
    expect(await rejection(root)).toContain("runs/.note\\x1b[2J: added");
    renewManifest(root);
    fs.mkdirSync(join(root, "empty"));
    expect(await rejection(root)).toMatch(/empty: added[^]*\.note\\x1b\[2J: added/);
  });

  it
    .skipIf(process.platform === "win32")
    .each(["captures/clear.pcap", "captures", "dossier.json", "SHA256SUMS"])(
    "where %s is a link to a true copy",
    async (path) => {
      const root = copyOf(dossier);
      fs.rmSync(join(root, path), { recursive: true });
      fs.symlinkSync(join(dossier, path), join(root, path));
      expect(await rejection(root)).toMatch(new RegExp(` {2}${path}: (a link|not a regular file)`));
    },
  );
});

describe("a dossier that was edited, and its manifest renewed,", { tags: "slow" }, () => {
  async function edited(
    path: string,
    from: string | RegExp,
    to: string,
    dossier = unsigned,
  ): Promise<string> {
    const root = copyOf(dossier);
    rewrite(root, path, from, to);
    renewManifest(root);
    return root;
  }

  it("fails by its signature", async () => {
    const root = await edited("summary.csv", ",fail,", ",pass,", signed);
    expect(await rejection(root, { publicKey })).toContain("SHA256SUMS.sig: it does not fit SHA256SUMS");
  });

  it("fails where a verdict does not come out again, also without keys", async () => {
    const root = await edited(`${FAILED_RUN}/report.json`, /(?<=erdict": )"fail"/g, '"pass"');
    expect(await rejection(root, {})).toMatch(
      /clear_run-1\/report.json: judging .* the verdict: pass -> fail; step /,
    );
  });

  it.each([
    ["summary.csv", ",fail,", ",pass,"],
    ["report.html", ">FAIL<", ">pass<"],
    ["dossier.json", '"verdict": "fail"', '"verdict": "pass"'],
  ])("fails where %s does not follow from the runs", async (path, from, to) => {
    expect(await rejection(await edited(path, from, to))).toContain(`${path}: it does not follow`);
  });

  it("fails where a run's own report or observations were changed", async () => {
    const html = await edited(`${FAILED_RUN}/report.html`, ">FAIL<", ">pass<");
    expect(await rejection(html)).toContain(`${FAILED_RUN}/report.html: it does not follow`);
    const seen = await edited(`${FAILED_RUN}/observations.yaml`, "pass", "fail");
    expect(await rejection(seen)).toContain(`${FAILED_RUN}/observations.yaml: it does not follow`);
  });

  it("is not verified where it claims another version, and says what was not compared", async () => {
    const root = await edited("dossier.json", /"version": "[^"]*"/, '"version": "0.0.9"');
    rewrite(root, "report.html", ">FAIL<", ">pass<");
    renewManifest(root);
    const { status, stdout } = await run(["verify", root, ...SECRETS]);
    expect(stdout).toMatch(/report.html, report.pdf, .*: only version 0.0.9 can make them again[^]*PARTLY/);
    expect(status).toBe(3);
  });

  it.each(["report.pdf", `${FAILED_RUN}/report.pdf`])("is not verified with another %s", async (path) => {
    const root = copyOf(unsigned);
    fs.copyFileSync(join(root, "runs/6.3.2/sealed_run-1/report.pdf"), join(root, path));
    renewManifest(root);
    const { status, stdout } = await run(["verify", root, ...SECRETS]);
    expect([status, stdout]).toEqual([3, expect.stringContaining(`\n  ${path}: it was edited`)]);
  });

  it("fails where a run is left out", async () => {
    const root = await edited("dossier.json", /"runs": \[\s*\{[^\]]*\]/, '"runs": []');
    expect(await rejection(root)).toContain(
      "captures/clear.pcap: it holds a run of 6.1.12 (fail) that the dossier leaves out",
    );
  });

  it("fails where its rules were changed, and names them", async () => {
    const root = await edited("rules/shipped/errata.yaml", /$/, "# a remark\n");
    expect(await rejection(root)).toMatch(
      /its digests are not those of the rules[^]*review them: errata.yaml/,
    );
  });

  it("is refused where its index leads out of it, or is of a newer format", async () => {
    const escaping = await edited("dossier.json", '"path": "captures/', '"path": "captures/../../');
    await expect(verifyDossier(escaping)).rejects.toThrow("expected a path in captures/");
    const newer = await edited("dossier.json", "dossier/1", "dossier/2");
    await expect(verifyDossier(newer)).rejects.toThrow("use a newer mcverdict");
  });

  it("has no file read for a manifest's line that leads out of it", async () => {
    const root = copyOf(unsigned);
    const outside = typedFile("outside", "");
    rewrite(root, "SHA256SUMS", /^/, manifestOf("/", [outside]));
    expect(await rejection(root)).toContain(`${outside}: removed`);
  });
});

describe("a zip archive", { tags: "slow" }, () => {
  const zipOf = (files: Record<string, Buffer>, prefix = "") =>
    typedFile(
      "dossier.zip",
      zipSync(Object.fromEntries(Object.entries(files).map(([path, bytes]) => [prefix + path, bytes])), {
        level: 1,
      }),
    );

  it("is verified, with a record in text and in JSON", async () => {
    const archive = zipOf(filesOf(signed), "sent/dossier/");
    const [text, json] = ["record.txt", "record.json"].map((name) => join(dirname(archive), name));
    const flags = ["--public-key", publicKey, "--output", text, "--output", json];
    const env = { SOURCE_DATE_EPOCH: "1800000000" };
    expect((await run(["verify", archive, ...SECRETS, ...flags], { env })).status).toBe(0);
    const archiveSha256 = createHash("sha256").update(fs.readFileSync(archive)).digest("hex");
    expect(fs.readFileSync(text, "utf8")).toMatch(
      new RegExp(`${archiveSha256}.\nChecked on 2027-01-15[^]*Verified`),
    );
    expect(JSON.parse(fs.readFileSync(json, "utf8"))).toMatchObject({
      format: "mcverdict-verification/1",
      outcome: "pass",
      dossier: { archiveSha256, verdict: "fail" },
      files: { signature: "given-key" },
      runs: { reproduced: 2 },
    });
  });

  it("fails with a changed file", async () => {
    const archive = zipOf({ ...filesOf(signed), "summary.csv": Buffer.from("pass") });
    expect(await run(["verify", archive])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("summary.csv: changed"),
    });
  });

  it.each([
    ["a name that leads out of it", () => zipOf({ "../SHA256SUMS": Buffer.from("") }), "cannot unpack"],
    ["something else", () => zipOf({ "a.txt": Buffer.from("") }), "not an archive of one dossier"],
    [
      "no end",
      () => typedFile("cut.zip", fs.readFileSync(zipOf(filesOf(signed))).subarray(0, 5000)),
      "whole zip archive",
    ],
  ])("is refused with %s", async (_, archive, message) => {
    expect(await run(["verify", archive()])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("signing", { tags: "slow" }, () => {
  const PAIRS = {
    Ed25519: () => generateKeyPairSync("ed25519"),
    ECDSA: () => generateKeyPairSync("ec", { namedCurve: "P-256" }),
    RSA: () => generateKeyPairSync("rsa", { modulusLength: 2048 }),
  };

  it.for(Object.entries(PAIRS))(
    "works with %s, for verify and for the documented command",
    async ([name, make], { skip }) => {
      const campaign = writeCampaign({ captures: "sealed.pcap" }, { ...CAPTURES, ...keyFiles(make()) });
      const beside = (file: string) => join(dirname(campaign), file);
      const { root, index } = await buildBeside(campaign, { sign: beside("lab.key") });
      expect(index.signature?.algorithm).toBe(name);
      expect(
        (await verifyDossier(root, { ...SAMPLE_INPUTS, publicKey: beside("lab.pub.pem") })).outcome,
      ).toBe("pass");
      expect(await rejection(root, { publicKey })).toContain("it was not made with the key that was given");

      const command = opensslCommand(index.signature!, "../lab.pub.pem");
      expect(fs.readFileSync(packagePath("docs", "dossiers.md"), "utf8")).toContain(command);
      if (!/^OpenSSL [3-9]/.test(String(spawnSync("openssl", ["version"]).stdout))) skip();
      const run = () => spawnSync("openssl", command.split(" ").slice(1), { cwd: root }).status;
      expect(run()).toBe(0);
      fs.appendFileSync(join(root, "SHA256SUMS"), "\n");
      expect(run()).toBe(1);
    },
  );

  it("takes an encrypted key's passphrase, and refuses what is no suitable key", () => {
    const options = { type: "pkcs8", format: "pem", cipher: "aes-256-cbc", passphrase: "example" } as const;
    const encrypted = typedFile("lab.key", PAIRS.Ed25519().privateKey.export(options));
    const weak = typedFile(
      "lab.key",
      keyFiles(generateKeyPairSync("rsa", { modulusLength: 1024 }))["lab.key"],
    );
    expect(readPrivateKey(encrypted, "example").asymmetricKeyType).toBe("ed25519");
    expect(refusal(() => readPrivateKey(encrypted, "wrong"))).toContain("MCVERDICT_SIGN_PASSPHRASE");
    expect(refusal(() => readPrivateKey(publicKey))).toContain("this is not a private key");
    expect(refusal(() => readPrivateKey(weak))).toContain("at least 2048 bits");
  });
});

it.each([
  ["samples", "samples: this is not a dossier"],
  ["no-such-folder", "no-such-folder: cannot read"],
])("verify %s exits with 2", async (path, message) => {
  expect(await run(["verify", path])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
