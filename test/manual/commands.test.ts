/**
 * Follows each page as a reader would, in a folder of its own that holds samples/.
 *
 * A block whose first line is a comment with a file's name, such as `# our-rules/9.1.yaml`, is saved as that file.
 * In a `console` block, each `$ mcverdict`, `$ cat`, `$ mkdir`, `$ cp` and `$ echo $?` is run and must print what the page shows.
 */
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { run } from "../support/program/command.js";
import { scratchFolder } from "../support/typed-files.js";
import { blocksOf, isShownBy, PAGES } from "./pages.js";

const COULD_NOT_RUN = 2;

function save(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function copy(sources: readonly string[], target: string): void {
  for (const source of sources) cpSync(source, existsSync(target) ? join(target, basename(source)) : target);
}

async function execute(line: string, cwd: string, lastStatus: number) {
  const [command, file] = line.replace(/^npx | +#.*/g, "").split(" > ");
  const [program, ...args] = command
    .match(/"[^"]*"|'[^']*'|\S+/g)!
    .map((word) => word.replace(/^["']|["']$/g, ""));
  if (command === "echo $?") return { status: 0, stdout: String(lastStatus), stderr: "" };
  if (program === "cat") return { status: 0, stdout: readFileSync(join(cwd, args[0]), "utf8"), stderr: "" };
  if (program === "mkdir" || program === "cp") {
    const paths = args.filter((arg) => arg !== "-p").map((path) => join(cwd, path));
    if (program === "mkdir") for (const path of paths) mkdirSync(path, { recursive: true });
    else copy(paths.slice(0, -1), paths.at(-1)!);
    return { status: 0, stdout: "", stderr: "" };
  }
  if (program !== "mcverdict" || args.includes("|"))
    throw new Error(`"${line}" cannot run here: put it in an sh block`);
  const result = await run(args, { cwd });
  if (file) save(join(cwd, file.trim()), result.stdout);
  return file ? { ...result, stdout: "" } : result;
}

async function runSession(text: string, cwd: string): Promise<void> {
  let lastStatus = 0;
  for (const entry of text.replaceAll("\\\n", "").split(/^\$ /m).slice(1)) {
    const [line, ...rest] = entry.split("\n");
    const shown = rest.join("\n").trim();
    const { status, stdout, stderr } = await execute(line, cwd, lastStatus);
    lastStatus = status;
    const isRight =
      shown === ""
        ? status !== COULD_NOT_RUN
        : [stdout + stderr, stderr + stdout].some((output) => isShownBy(shown, output));
    if (!isRight) expect.soft(`$ ${line}\n${stdout}${stderr}`).toBe(`$ ${line}\n${shown}\n`);
  }
}

describe("the commands print what is shown in", () => {
  it.each(PAGES.filter((page) => blocksOf(page).some(({ language }) => language === "console")))(
    "%s",
    async (page) => {
      const folder = scratchFolder();
      cpSync(packagePath("samples"), join(folder, "samples"), { recursive: true });
      for (const { language, text } of blocksOf(page)) {
        const name = /^# ([\w./-]+\.[a-z]+)\n/.exec(text)?.[1];
        if (language === "console") await runSession(text, folder);
        else if (name) save(join(folder, name), text);
      }
    },
  );
});

it.each([
  ["a\nb\nc", true],
  ["...\nb\n...", true],
  ["a\n...", true],
  ["a\nb...\nc", true],
  ["a\nc", false],
  ["a\nb", false],
  ["...\nc\nb\n...", false],
])("the output a, b, c is shown by %j: %s", (shown, isRight) => {
  expect(isShownBy(shown, "a\n\n  b\nc\n")).toBe(isRight);
});
