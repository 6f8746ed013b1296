/** The built command in a real pseudo-terminal, which util-linux's `script` provides. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { CLI, mcverdict } from "../support/program/command.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { scratchFolder } from "../support/typed-files.js";

const HAS_SCRIPT = String(spawnSync("script", ["--version"]).stdout).includes("util-linux");
const LEAVE_ALTERNATE_SCREEN = "\x1b[?1049l";
const [SHOW_CURSOR, HIDE_CURSOR] = ["\x1b[?25h", "\x1b[?25l"];
const COLOUR = /\[3[1-6]m/;

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

function viewCommand(...args: string[]): string {
  const inputs = ["--pixit", SAMPLE_INPUTS.pixit, "--keys", SAMPLE_INPUTS.keys];
  return [process.execPath, CLI, "view", ...args, ...inputs].map(quoted).join(" ");
}

function inTerminal(command: string, NO_COLOR = "") {
  const folder = scratchFolder();
  const line = `stty cols 80 rows 24; ${command}; echo "exit $?"; stty -a`;
  const env = { ...process.env, NO_COLOR, CI: "true", TERM: "xterm", SHELL: "/bin/sh" };
  const child = spawn("script", ["--quiet", "--flush", "--command", line, "/dev/null"], { cwd: folder, env });
  onTestFinished(() => void child.kill());
  const closed = once(child, "close");
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text: string) => (output += text));

  /** Types, and waits until a text has been drawn since. */
  async function type(keys: string, awaited: string): Promise<void> {
    const from = output.length;
    child.stdin.write(keys);
    await vi.waitFor(() => expect(stripVTControlCharacters(output.slice(from))).toContain(awaited), {
      timeout: 60_000,
    });
  }

  /** Types the last keys, and checks how the command ended and how it left the terminal. */
  async function end(keys: string, code: number): Promise<void> {
    child.stdin.write(keys);
    await closed;
    const afterwards = output.split(LEAVE_ALTERNATE_SCREEN)[1];
    expect(output.lastIndexOf(SHOW_CURSOR)).toBeGreaterThan(output.lastIndexOf(HIDE_CURSOR));
    expect(afterwards).toContain(`exit ${code}`);
    expect(afterwards).toMatch(/ icanon .* echo /);
  }
  return { folder, type, end, drawn: () => output };
}

it("points to check where there is no terminal", () => {
  const { status, stdout, stderr } = mcverdict(["view", sample("6.1.11-fail.pcap")]);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^mcverdict: view needs a terminal.*"mcverdict check".*\n$/);
});

describe.skipIf(!HAS_SCRIPT)("in a terminal, with CI set", () => {
  it("reaches the bytes of a failure, records an observation, exports and quits", async () => {
    const { folder, type, end } = inTerminal(
      viewCommand(sample("6.1.11-fail.pcap"), "--observations", "seen.yaml"),
    );
    await type("", "The request names another group");
    await type("\r", "^^^^^^^^^");
    await type("\r", "<ns2:mcdata-Params>");
    await type("\x1b", "another branch");
    await type("nopTick shown\r", "Saved in seen.yaml");
    await type("ej\r", "Wrote 6.1.11-fail.json");
    await end("q", 1);

    expect(readFileSync(join(folder, "seen.yaml"), "utf8")).toContain(
      "{test: 6.1.11, step: 10, run: 1, capture: 6.1.11-fail.pcap, verdict: pass, note: Tick shown}",
    );
    expect(readFileSync(join(folder, "6.1.11-fail.json"), "utf8")).toContain('"note": "Tick shown"');
  });

  it("takes keys while the capture comes from standard input, and exits with the new verdict", async () => {
    const { type, end } = inTerminal(`cat ${quoted(sample("6.3.1-pass.pcap"))} | ${viewCommand("-")}`);
    await type("", "INCONCLUSIVE");
    await type("op\r\r", "Saved in observations.yaml");
    await end("q", 0);
  });

  it("restores the terminal on Ctrl-C in a question, and has no colour under NO_COLOR", async () => {
    const { type, end, drawn } = inTerminal(viewCommand(sample("6.3.1-pass.pcap")), "1");
    await type("", "INCONCLUSIVE");
    expect(drawn()).not.toMatch(COLOUR);
    await type("/", "Esc cancel");
    await end("\x03", 3);
  });

  it("restores the terminal when it is told to terminate", async () => {
    const command = `sh -c ${quoted(`echo $$ > pid; exec ${viewCommand(sample("6.3.1-pass.pcap"))}`)}`;
    const { folder, type, end, drawn } = inTerminal(command);
    await type("", "INCONCLUSIVE");
    expect(drawn()).toMatch(COLOUR);
    process.kill(Number(readFileSync(join(folder, "pid"), "utf8")), "SIGTERM");
    await end("", 143);
  });
});
