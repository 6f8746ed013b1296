/** SDS, files and their notifications, gathered from all hops and tied by their Message IDs. */
import { append, groupBy, unique } from "../../common/grouping.js";
import type { Message } from "../../protocols/message.js";
import type { UeTraffic } from "../exchange.js";
import { allMessages } from "../listing.js";
import type { Recording } from "../recording.js";
import { readHops } from "./hops.js";
import { filePathOf, legsOf, mayBeLeg, transferOf, type Leg, type Transfer } from "./legs.js";
import type { Peers } from "./peers.js";

function byCompletion(a: { message: Message }, b: { message: Message }): number {
  return a.message.last.frame - b.message.last.frame;
}

export class LegCollector {
  private readonly legs: Leg[] = [];
  private readonly transfers: Transfer[] = [];

  add({ exchanges }: Pick<UeTraffic, "exchanges">): void {
    for (const exchange of exchanges) {
      append(this.legs, legsOf(exchange));
      const transfer = transferOf(exchange);
      if (transfer) this.transfers.push(transfer);
    }
  }

  finish(): Conversations {
    return new Conversations(this.legs.sort(byCompletion), this.transfers.sort(byCompletion));
  }
}

export class Conversations {
  readonly byMessageId: ReadonlyMap<string, readonly Leg[]>;
  private readonly transfersByPath: ReadonlyMap<string, readonly Transfer[]>;

  /** Both are in frame order. */
  constructor(
    readonly legs: readonly Leg[],
    readonly transfers: readonly Transfer[],
  ) {
    this.byMessageId = groupBy(legs, ({ messageId }) => messageId);
    this.transfersByPath = groupBy(transfers, ({ url }) => filePathOf(url));
  }

  transfersOf({ fileUrl }: Leg): readonly Transfer[] {
    return (fileUrl === undefined ? undefined : this.transfersByPath.get(filePathOf(fileUrl))) ?? [];
  }

  /** The Conversation IDs and Message IDs that begin with a text. */
  idsStartingWith(text: string): string[] {
    const start = text.toLowerCase();
    const ids = this.legs.flatMap(({ conversationId = "", messageId }) => [conversationId, messageId]);
    return unique(ids.filter((id) => id !== "" && id.startsWith(start)));
  }

  /** The legs of a conversation, or of one of its messages. A notification with a wrong Conversation ID is among them. */
  legsWith(id: string): Leg[] {
    const named = this.legs.filter(
      ({ conversationId, messageId }) => id === conversationId || id === messageId,
    );
    const messageIds = new Set(named.map(({ messageId }) => messageId));
    return this.legs.filter(
      (leg) =>
        id === leg.conversationId ||
        id === leg.messageId ||
        (leg.kind === "notification" && messageIds.has(leg.messageId)),
    );
  }

  /** Every message that carries those legs, or their files. */
  messagesWith(id: string): Set<Message> {
    return new Set(
      this.legsWith(id).flatMap((leg) => [
        ...leg.related,
        ...this.transfersOf(leg).flatMap(({ message, response }) =>
          response ? [message, response] : [message],
        ),
      ]),
    );
  }
}

export function readConversations(recording: Recording, peers: Peers): Conversations {
  const collector = new LegCollector();
  for (const traffic of readHops(allMessages(recording), recording, peers, mayBeLeg)) collector.add(traffic);
  return collector.finish();
}
