import { render } from "ink";
import { App } from "./app.js";
import { Store } from "./store.js";
import type { Terminal } from "./terminal.js";
import type { Workspace } from "./workspace.js";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function suspend(terminal: Terminal): void {
  if (process.platform === "win32") return;
  terminal.leave();
  // The whole job stops, as it would outside raw mode. The call returns when the shell resumes it.
  process.kill(0, "SIGTSTP");
  terminal.enter();
  // The window may have changed meanwhile.
  process.kill(process.pid, "SIGWINCH");
}

/** Runs the UI until the user quits. However it ends, the terminal is left as it was found. */
export async function show(workspace: Workspace, terminal: Terminal, hasColour: boolean): Promise<void> {
  const leave = terminal.leave.bind(terminal);
  const onSignal = (signal: NodeJS.Signals): void => {
    leave();
    process.kill(process.pid, signal);
  };
  let ink: ReturnType<typeof render> | undefined;
  let onResize = (): void => undefined;
  process.once("exit", leave);
  for (const signal of ENDING_SIGNALS) process.once(signal, onSignal);
  try {
    await new Promise<unknown>((quit, fail) => {
      const store = new Store(workspace, terminal.size, {
        quit: () => {
          quit(undefined);
        },
        fail,
        render: async (...job) => (await import("./render-apart.js")).renderApart(...job),
        redraw: terminal.redraw.bind(terminal),
        suspend: () => {
          suspend(terminal);
        },
      });
      onResize = () => {
        terminal.redraw();
        store.resize(terminal.size);
      };
      process.stdout.on("resize", onResize);
      terminal.keyboard.once("end", quit).on("error", quit);
      terminal.enter();
      ink = render(<App store={store} hasColour={hasColour} />, {
        stdin: terminal.keyboard,
        // Of a terminal's stream, Ink needs only `write` and `columns`.
        stdout: terminal.frames as unknown as NodeJS.WriteStream,
        // In this mode Ink writes whole frames, and moves no cursor.
        debug: true,
        exitOnCtrlC: false,
        patchConsole: false,
        isScreenReaderEnabled: false,
      });
      ink.waitUntilExit().then(quit, fail);
    });
  } finally {
    leave();
    ink?.unmount();
    process.stdout.off("resize", onResize);
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  }
}
