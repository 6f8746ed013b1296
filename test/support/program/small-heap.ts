/** Runs the built command as the limits promise that it runs: in a heap of 512 MB. */
import type { Report } from "../../../src/result/report.js";
import { pcapFile, saveCapture, type TestFrame } from "../network/capture-files.js";
import { mcverdict } from "./command.js";
import { SAMPLE_FLAGS } from "../judging/samples.js";
import { edit, type Line, Script } from "../judging/script.js";

export function inSmallHeap(args: readonly string[]): ReturnType<typeof mcverdict> {
  return mcverdict(args, { env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=512" } });
}

export interface Outcome {
  /** Of `check`. */
  readonly status: number | null;
  readonly stepVerdicts: readonly string[];
  /** The messages of the findings that are no warning or note, and of the capture's health. */
  readonly said: string;
  /** What `flows` printed. */
  readonly listing: string;
}

/** Throws where either command complains or dies. */
export function checkAndList(frames: readonly TestFrame[]): Outcome {
  const path = saveCapture(pcapFile(frames));
  const checked = inSmallHeap(["check", path, ...SAMPLE_FLAGS, "--format", "json"]);
  const listed = inSmallHeap(["flows", path]);
  const complaint = (checked.stderr + listed.stderr).slice(0, 1000);
  if (complaint !== "" || listed.status !== 0)
    throw new Error(`Exits ${checked.status} and ${listed.status}: ${complaint}`);
  const { runs, captures } = JSON.parse(checked.stdout) as Report;
  const steps = runs.flatMap((run) => run.steps);
  const said = [
    ...steps.flatMap(({ findings }) =>
      findings
        .filter(({ severity }) => severity !== "warning" && severity !== "note")
        .map(({ message }) => message),
    ),
    ...captures.flatMap(({ health }) => health.map(({ detail }) => detail)),
  ];
  return {
    status: checked.status,
    stepVerdicts: steps.map(({ verdict }) => verdict),
    said: said.join("\n"),
    listing: listed.stdout,
  };
}

/** A sample with all its SIP on TCP, where a message may have any size. */
export async function scriptOnTcp(name: string): Promise<Script> {
  const script = await Script.of(name);
  const datagrams = script.lines.filter((line) => !line.link);
  const link = datagrams[0] && { client: datagrams[0].source, server: datagrams[0].destination };
  for (const line of datagrams)
    Object.assign(line, { link, transport: "TCP", text: line.text.replaceAll("SIP/2.0/UDP", "SIP/2.0/TCP") });
  return script;
}

export function addHeaders(line: Line, headers: string): void {
  line.text = line.text.replace(/\r\n(?=Content-Type)/i, () => `\r\n${headers}`);
}

/** Puts parts, each with its headers, before those of a multipart body. */
export function addParts(line: Line, parts: readonly string[]): void {
  const delimiter = /^--.*\r\n/m.exec(line.text)![0];
  edit(line, delimiter, ["", ...parts.map((part) => `${part}\r\n`), ""].join(delimiter));
}
