/** What the matcher is given, and what it may ask about it. It never looks into a message itself. */
import type { Exchange } from "../../flows/exchange.js";
import type { Protocol } from "../../protocols/protocols.js";
import type { AwaitedStep, ChunkPosition, Party, Predicate, Step, TestCase } from "../../rules/model.js";

/** A request with whatever answers it. The chunks of one MSRP message are one event. */
export interface RequestEvent {
  readonly sender: Party;
  readonly protocol: Protocol;
  /** Missing where only an answer was captured, and it does not name the method. */
  readonly method: string | undefined;
  /** False where the capture has only the answer. */
  readonly isCaptured: boolean;
  /** False where it lacks any part of the request. */
  readonly isWhole: boolean;
  /** Set where it has the identifiers of an earlier request, so that it cannot be the beginning of a new run. */
  readonly isOnUsedBranch?: boolean | undefined;
  /** Frames give the order: that of the request's first byte, and that of the last answer. */
  readonly frame: number;
  readonly lastFrame: number;
  /** The same two in seconds. They only measure, since a capture's clock may step. */
  readonly time: number;
  readonly lastTime: number;
  /** Of its responses, provisional ones included. */
  readonly statuses: readonly string[];
  /** Stands for its SIP dialog together with the MSRP session that the dialog sets up. */
  readonly dialog?: object | undefined;
  readonly opensDialog: boolean;
  /** Whether it is known that no further request of its dialog follows. */
  readonly endsDialog: boolean;
  readonly chunks?: readonly ChunkPosition[] | undefined;
  /**
   * Set where the request is never surplus. A `tolerated` one is likely a step's if it fits one, as a REGISTER is.
   * A `spare` one is a step's only while that step is awaited, since it also serves as a keep-alive.
   */
  readonly background?: "tolerated" | "spare" | undefined;
  /** One for each chunk. The matcher only hands them on. */
  readonly exchanges: readonly Exchange[];
}

/**
 * How a request suits a step:
 * - `exact`: it is the step's kind of message;
 * - `unknown`: it may be, but what would tell is encrypted or was not captured;
 * - `altered`: it is the step's kind, but the SS gave it another stimulus than the step's;
 * - `unlike`: it has the step's method, and is another kind of message;
 * - `other-method`: it is another MCData request of the same sender.
 */
export type Fit = "exact" | "unknown" | "altered" | "unlike" | "other-method";

/** A step on the path through a test case. A request step without an event was left out. */
export interface PathEntry {
  readonly step: Step;
  readonly event?: RequestEvent | undefined;
  readonly fit?: Fit | undefined;
  /** Which of the event's chunks the step takes, where it does not take them all. */
  readonly chunk?: number | undefined;
}

/** Answers the matcher's questions about the content of messages, and about the lab's settings. */
export interface Inspector {
  /** Undefined where the request cannot be the step's at all. */
  fit(event: RequestEvent, step: AwaitedStep, test: TestCase): Fit | undefined;
  /** How many of the step's fixed values the request departs from. */
  departures(event: RequestEvent, step: AwaitedStep): number;
  /** Whether all predicates hold on a path; undefined where that cannot be seen. */
  holds(
    predicates: readonly Predicate[],
    path: readonly PathEntry[],
    first: RequestEvent,
  ): boolean | undefined;
  /** Whether the request of a path's entry repeats identifiers of that path's earlier messages, as a notification does. */
  refersBack(entry: PathEntry, path: readonly PathEntry[]): boolean;
  /** The name under which this test case tolerates the request, beyond what all test cases do. */
  toleranceIn(test: TestCase, event: RequestEvent): string | undefined;
  parameter(name: string): string | undefined;
  timerMs(name: string): number;
}
