/** Drives the terminal UI without a terminal. */
import { stripVTControlCharacters } from "node:util";
import { render } from "ink-testing-library";
import { createElement } from "react";
import { onTestFinished } from "vitest";
import type { CheckOptions } from "../../../src/pipeline/check.js";
import { FORMATS } from "../../../src/report/formats.js";
import { App } from "../../../src/tui/components/app.js";
import type { Model } from "../../../src/tui/data/model.js";
import { reduce } from "../../../src/tui/state/reducer.js";
import type { Size, State } from "../../../src/tui/state/state.js";
import { Store, type Host } from "../../../src/tui/state/store.js";
import { Workspace } from "../../../src/tui/data/workspace.js";
import { pcapFile, RAW_IP, saveCapture } from "../network/capture-files.js";
import { ip, IP_PROTOCOL, udp } from "../network/packets.js";
import { SAMPLE_INPUTS } from "../judging/samples.js";

export const SMALL: Size = { columns: 80, rows: 24 };
export const LARGE: Size = { columns: 160, rows: 50 };

/** What a terminal sends. */
export const KEY = {
  enter: "\r",
  esc: "\x1b",
  tab: "\t",
  left: "\x1b[D",
  right: "\x1b[C",
  end: "\x1b[F",
  clear: "\x15",
  interrupt: "\x03",
};

/** Opens captures with the samples' inputs, but without observations. */
export function openWorkspace(paths: readonly string[], options: CheckOptions = {}): Promise<Workspace> {
  return Workspace.open(paths, { ...SAMPLE_INPUTS, observations: undefined, ...options });
}

/** The state after some keys, each with the whole of its search. */
export function after(start: State, model: Model, ...keys: string[]): State {
  return keys.reduce((before, key) => {
    let state = reduce(before, { kind: "key", key }, model);
    while (state.scan) state = reduce(state, { kind: "scan" }, model);
    return state;
  }, start);
}

/** A capture of SIP OPTIONS requests, each in a flow of its own and with one of these as its last header. */
export function optionsCapture(headers: readonly string[]): string {
  const frames = headers.map((header, index) => {
    const lines = [
      "OPTIONS sip:b@example.org SIP/2.0",
      `Via: SIP/2.0/UDP 192.0.2.10;branch=z9hG4bK${index}`,
      "From: <sip:a@example.org>;tag=1",
      "To: <sip:b@example.org>",
      `Call-ID: call-${index}`,
      "CSeq: 1 OPTIONS",
      "Content-Length: 0",
      header,
    ];
    const datagram = udp(Buffer.from(`${lines.join("\r\n")}\r\n\r\n`), 5060, 5060);
    return { bytes: ip(IP_PROTOCOL.udp, datagram), time: 1e9 + index, linkType: RAW_IP };
  });
  return saveCapture(pcapFile(frames));
}

export async function showUi(
  workspace: Workspace,
  { size = SMALL, hasColour = false, host = {} as Partial<Host> } = {},
) {
  const outcome: { hasQuit: boolean; error?: unknown } = { hasQuit: false };
  const store = new Store(workspace, size, {
    quit: () => (outcome.hasQuit = true),
    fail: (error) => (outcome.error = error),
    render: (format, report) => FORMATS[format].render(report),
    redraw: () => undefined,
    suspend: () => undefined,
    ...host,
  });
  const ink = render(createElement(App, { store, hasColour }));
  onTestFinished(ink.unmount);
  const turn = () => new Promise((resolve) => setTimeout(resolve, 2));
  const raw = () => ink.lastFrame() ?? "";

  /** Sends each input by itself, and returns the screen's text once it has had its effect. */
  async function press(...inputs: string[]): Promise<string> {
    for (const input of inputs) {
      ink.stdin.write(input);
      // Ink waits a turn to see whether an Esc begins a sequence.
      await new Promise(setImmediate);
      do await turn();
      while (!store.isIdle && outcome.error === undefined);
    }
    await turn();
    if (outcome.error !== undefined) throw outcome.error;
    return stripVTControlCharacters(raw());
  }
  await turn();
  return { press, raw, store, outcome, send: ink.stdin.write };
}
