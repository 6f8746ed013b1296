/** Follows docs/writing-rules.md: writes its files, runs its commands, and looks for each line of output that it shows. */
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../src/common/package-root.js";
import { run } from "./support/command.js";
import { scratchFolder } from "./support/typed-files.js";

const PAGE = readFileSync(packagePath("docs", "tutorial.md"), "utf8");
const BLOCKS = [...PAGE.matchAll(/^```(\w+)\n(.*?)^```$/gms)];

const squeezed = (text: string) => text.replaceAll("\\", "/").replace(/\s+/g, " ").trim();

/** A block of YAML names its file in its first line. */
function writeFile(text: string, folder: string): void {
  const path = join(folder, /^# (\S+)\n/.exec(text)![1]!);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** A session is one command, lines of its output with ... for what is left out, and its exit code. */
async function runSession(text: string, cwd: string): Promise<void> {
  const [, command, shown, code] = /^\$ mcverdict (.*?)\n(.*)\$ echo \$\?\n(\d)\n$/s.exec(
    text.replaceAll("\\\n", ""),
  )!;
  const { status, stdout, stderr } = await run(command!.split(/ +/), { cwd });
  for (const part of shown!.split(/\n|\.\.\./)) expect(squeezed(stdout + stderr)).toContain(squeezed(part));
  expect(status, command).toBe(Number(code));
}

it("works as the tutorial says", async () => {
  const folder = scratchFolder();
  cpSync(packagePath("samples"), join(folder, "samples"), { recursive: true });
  expect(new Set(BLOCKS.map(([, language]) => language))).toEqual(new Set(["yaml", "console"]));
  for (const [, language, text] of BLOCKS)
    await (language === "yaml" ? writeFile : runSession)(text!, folder);
}, 120_000);
