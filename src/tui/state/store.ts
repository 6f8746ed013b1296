/** Holds the state, and does what the reducer asks for. */
import { InputError } from "../../common/errors.js";
import type { Report } from "../../result/report.js";
import type { FormatName } from "../../report/formats.js";
import { actionOf } from "./keys.js";
import type { Model } from "../data/model.js";
import { initialState, reduce, type Event } from "./reducer.js";
import type { Question, Request, Size, State } from "./state.js";
import type { Workspace } from "../data/workspace.js";

/** The process around the UI. */
export interface Host {
  quit(): void;
  suspend(): void;
  redraw(): void;
  render(format: FormatName, report: Report, signal: AbortSignal): Promise<string | Uint8Array>;
  /** A fault of our own. */
  fail(error: unknown): void;
}

/** How long a search runs before keys and the screen get their turn. */
const SCAN_SLICE_MS = 100;

type Done = Omit<Extract<Event, { kind: "done" }>, "kind">;

/** After a failure the file's name is asked for again, so that nothing typed is lost. */
function questionAfter(request: Extract<Request, { path: string }>): Question {
  return request.kind === "export"
    ? { kind: "report-file", format: request.format }
    : { kind: "observations-file", seen: request.seen, note: request.note };
}

export class Store {
  state: State;
  private readonly listeners = new Set<() => void>();
  /** Keys that wait for a request to end. */
  private readonly waiting: string[] = [];
  private turn: NodeJS.Immediate | undefined;
  /** Set while a request is carried out. */
  private running: AbortController | undefined;

  constructor(
    private readonly workspace: Workspace,
    size: Size,
    private readonly host: Host,
  ) {
    this.state = initialState(this.model, size);
    workspace.onNews = () => {
      this.schedule();
    };
    this.schedule();
  }

  get model(): Model {
    return this.workspace.model;
  }

  /** Whether every key so far has had its whole effect. */
  get isIdle(): boolean {
    return this.turn === undefined && this.running === undefined;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  press(keys: readonly string[]): void {
    for (const key of keys) {
      const action = this.state.request?.kind === "export" ? actionOf(key) : undefined;
      if (action === "back" || action === "interrupt") {
        this.running?.abort();
        this.waiting.length = 0;
      }
      if (action !== "back") this.waiting.push(key);
    }
    this.schedule();
  }

  resize(size: Size): void {
    this.dispatch({ kind: "resize", size });
    this.schedule();
  }

  private dispatch(event: Event): void {
    this.state = reduce(this.state, event, this.model);
  }

  /** All the keys that came meanwhile share one drawing, so a held key never runs ahead of the screen. */
  private schedule(): void {
    this.turn ??= setImmediate(() => {
      this.turn = undefined;
      this.work().catch((error: unknown) => {
        this.host.fail(error);
      });
    });
  }

  private async work(): Promise<void> {
    if (this.running) return;
    while (!this.state.request && this.waiting.length > 0)
      this.dispatch({ kind: "key", key: this.waiting.shift() ?? "" });
    // A request names a run by its position, which news may change.
    const before = this.model;
    if (!this.state.request && this.workspace.takeNews()) this.dispatch({ kind: "news", before });
    const deadline = performance.now() + SCAN_SLICE_MS;
    while (this.state.scan && performance.now() < deadline) this.dispatch({ kind: "scan" });
    for (const listener of this.listeners) listener();

    const { request, scan } = this.state;
    if (request?.kind === "quit") {
      this.host.quit();
      return;
    }
    if (request) {
      this.running = new AbortController();
      this.dispatch({ kind: "done", ...(await this.perform(request, this.running.signal)) });
      this.running = undefined;
    }
    if (request ?? scan) this.schedule();
  }

  private async perform(request: Request, signal: AbortSignal): Promise<Done> {
    if (!("path" in request)) {
      this.host[request.kind]();
      return {};
    }
    try {
      if (request.kind === "observe") return { notice: await this.workspace.observe(request) };
      const { format, path } = request;
      const isWritten = await this.workspace.export(request, (report) =>
        this.host.render(format, report, signal),
      );
      return isWritten
        ? { notice: { text: `Wrote ${path}.` } }
        : { question: { kind: "overwrite", format, path } };
    } catch (error) {
      if (signal.aborted) return { notice: { text: "Export stopped. Nothing was written." } };
      if (!(error instanceof InputError)) throw error;
      const notice = { text: error.message, isError: true };
      return { notice, question: questionAfter(request), typed: request.path };
    }
  }
}
