import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { refusal, scratchFolder, typedFile } from "../../test/support/typed-files.js";
import { writeWhole } from "./write-whole.js";

function failOnce(call: "writeSync" | "accessSync", code: string): void {
  const spy = vi.spyOn(fs, call).mockImplementationOnce(() => {
    throw Object.assign(new Error(code), { code });
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}

test("creates and replaces a file, and leaves nothing else", () => {
  const path = join(scratchFolder(), "out");
  writeWhole(path, "a longer text");
  writeWhole(path, Uint8Array.of(0, 255));
  expect(fs.readFileSync(path, "hex")).toBe("00ff");
  expect(fs.readdirSync(dirname(path))).toEqual(["out"]);
});

test.each([
  ["a full disk", "writeSync", "ENOSPC", "no space left on the disk"],
  ["write protection", "accessSync", "EACCES", "permission denied"],
])("%s leaves the old file as it was", (_, call, code, cause) => {
  const path = typedFile("out", "old");
  failOnce(call, code);
  expect(refusal(() => writeWhole(path, "new"))).toBe(`out: cannot write: ${cause}`);
  expect(fs.readFileSync(path, "utf8")).toBe("old");
  expect(fs.readdirSync(dirname(path))).toEqual(["out"]);
});

test("names a missing folder, and a folder in the file's place", () => {
  expect(refusal(() => writeWhole(join(scratchFolder(), "no", "out"), ""))).toMatch(/no such file or folder/);
  expect(refusal(() => writeWhole(scratchFolder(), ""))).toMatch(/it is a folder/);
});

describe.skipIf(process.platform === "win32")("on POSIX", () => {
  test("follows a link, even to a file not yet there, and keeps the mode", () => {
    const folder = scratchFolder();
    const [link, target] = [join(folder, "link"), join(folder, "target")];
    fs.symlinkSync("target", link);
    writeWhole(link, "first");
    fs.chmodSync(target, 0o600);
    writeWhole(link, "second");
    expect(fs.readlinkSync(link)).toBe("target");
    expect(fs.readFileSync(target, "utf8")).toBe("second");
    expect(fs.statSync(target).mode & 0o777).toBe(0o600);
  });

  test("appends through a descriptor that is open, waiting while it is full", () => {
    const path = typedFile("log", "old ");
    const descriptor = fs.openSync(path, "a");
    failOnce("writeSync", "EAGAIN");
    writeWhole(`/dev/fd/${descriptor}`, "new");
    fs.closeSync(descriptor);
    expect(fs.readFileSync(path, "utf8")).toBe("old new");
  });

  test("writes into a pipe, and ends quietly if its reader has gone", () => {
    const path = join(scratchFolder(), "pipe");
    execFileSync("mkfifo", [path]);
    const reader = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    writeWhole(path, "through");
    failOnce("writeSync", "EPIPE");
    writeWhole(path, "lost");
    expect(fs.readFileSync(reader, "utf8")).toBe("through");
    fs.closeSync(reader);
  });
});
