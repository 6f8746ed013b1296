/** Runs the UI on the real terminal. Ink draws, reads the keys, and restores the terminal when a signal ends the process. */
import { render, type Instance } from "ink";
import { useLayoutEffect, type ReactNode } from "react";
import { App } from "../components/app.js";
import type { Workspace } from "../data/workspace.js";
import type { Size } from "../state/state.js";
import { Store } from "../state/store.js";

/** Ink 6 has no option for the alternate screen. */
const ENTER_ALTERNATE_SCREEN = "\x1b[?1049h\x1b[2J\x1b[H";
const LEAVE_ALTERNATE_SCREEN = "\x1b[?1049l";
/** For a terminal that does not tell its size, as on a serial line. */
const USUAL_SIZE: Size = { columns: 80, rows: 24 };

/** Ink keeps the cursor on the row below its output. */
function drawableSize(): Size {
  const { columns, rows } = process.stdout;
  return { columns: columns || USUAL_SIZE.columns, rows: (rows || USUAL_SIZE.rows) - 1 };
}

function LeavesAlternateScreen({ children }: { readonly children: ReactNode }): ReactNode {
  useLayoutEffect(() => () => void process.stdout.write(LEAVE_ALTERNATE_SCREEN), []);
  return children;
}

function mount(store: Store, keyboard: NodeJS.ReadStream, hasColour: boolean): Instance {
  store.resize(drawableSize());
  process.stdout.write(ENTER_ALTERNATE_SCREEN);
  return render(
    <LeavesAlternateScreen>
      <App store={store} hasColour={hasColour} />
    </LeavesAlternateScreen>,
    {
      stdin: keyboard,
      // Ink would erase the user's scrollback on seeing that the window has shrunk below its last frame.
      stdout: Object.create(process.stdout, { rows: { value: Infinity } }) as NodeJS.WriteStream,
      // Ctrl-C first stops an export that is under way.
      exitOnCtrlC: false,
    },
  );
}

/** Resolves when the user quits. */
export async function show(
  workspace: Workspace,
  keyboard: NodeJS.ReadStream,
  hasColour: boolean,
): Promise<void> {
  let ink: Instance | undefined;
  let redraw = (): void => undefined;
  try {
    await new Promise<unknown>((quit, fail) => {
      const store = new Store(workspace, drawableSize(), {
        quit: () => {
          quit(undefined);
        },
        fail,
        render: async (...job) => (await import("../data/render-apart.js")).renderApart(...job),
        redraw: () => {
          redraw();
        },
        suspend: () => {
          if (process.platform === "win32") return;
          ink?.unmount();
          // The whole job stops, as it would outside raw mode. The call returns when the shell resumes it.
          process.kill(0, "SIGTSTP");
          redraw();
          // The window may have changed meanwhile.
          process.kill(process.pid, "SIGWINCH");
        },
      });
      // The state lives in the store, so a new instance draws the same screen from scratch.
      redraw = () => {
        ink?.unmount();
        ink = mount(store, keyboard, hasColour);
        ink.waitUntilExit().catch(fail);
      };
      process.stdout.on("resize", redraw);
      keyboard.once("end", quit).on("error", quit);
      redraw();
    });
  } finally {
    process.stdout.off("resize", redraw);
    ink?.unmount();
  }
}
