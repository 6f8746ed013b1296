import type { Predicate } from "../rules/model.js";
import type { PlannedMessage } from "./choose-steps.js";
import { mend, type Change, type Mending } from "./mend.js";
import type { Breach } from "./read-back.js";

interface Attempt {
  readonly number: number;
  readonly mending: Mending | undefined;
}

/** The changes that broken rows have asked for. A row's next attempt takes the place of its last. */
export class Changes {
  /** By the index of the message that broke the row. */
  private readonly attempts = new Map<number, Map<Predicate, Attempt>>();

  add({ message, predicate, context }: Breach): void {
    const own = this.attempts.get(message.index) ?? new Map<Predicate, Attempt>();
    const number = (own.get(predicate)?.number ?? -1) + 1;
    own.set(predicate, { number, mending: mend(predicate, { ...context, attempt: number }) });
    this.attempts.set(message.index, own);
  }

  of({ index }: PlannedMessage): Change[] {
    const all = [...this.attempts.values()].flatMap((own) => [...own.values()]);
    return all.flatMap(({ mending }) => (mending?.message.index === index ? [mending.change] : []));
  }
}
