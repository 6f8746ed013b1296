/** A UE's exchanges to the matcher's events. */
import { observedMessagesOf, type Exchange } from "../../flows/exchange.js";
import type { ClassifiedTraffic } from "./classified-traffic.js";
import type { RequestEvent } from "./events.js";

function backgroundOf(
  exchange: Exchange,
  { tolerated, spare }: ClassifiedTraffic,
): RequestEvent["background"] {
  if (tolerated.has(exchange)) return "tolerated";
  return spare.has(exchange) ? "spare" : undefined;
}

/** In frame order, with times that never step back. */
export function* readEvents(classified: ClassifiedTraffic): Generator<RequestEvent> {
  const {
    exchanges: all,
    traffic: { clock },
  } = classified;
  let [previous, time] = [all[0]?.at, 0];
  for (const exchange of all) {
    if (exchange.chunk && exchange.chunk.index > 0) continue;
    const { sender, protocol, method, request, response, extras, at, session, subscription, chunk } =
      exchange;
    const exchanges = chunk?.all ?? [exchange];
    const last = exchanges
      .flatMap(observedMessagesOf)
      .reduce((latest, one) => (one.at.frame > latest.frame ? one.at : latest), at);
    const dialog = session ?? subscription;
    time += clock.secondsBetween(previous ?? at, at);
    previous = at;
    yield {
      sender,
      protocol,
      method,
      isCaptured: request !== undefined,
      isWhole: request !== undefined && !request.message.incomplete,
      isOnUsedBranch: exchange.isOnUsedBranch,
      frame: at.frame,
      lastFrame: last.frame,
      time,
      lastTime: time + clock.secondsBetween(at, last),
      statuses: [...extras, response].flatMap((answer) => answer?.message.start ?? []),
      dialog,
      opensDialog: exchange === (session?.invite ?? subscription?.subscribe),
      endsDialog: exchanges.at(-1) === dialog?.exchanges.at(-1),
      chunks: chunk?.all.map((one) => one.chunk?.position ?? "only"),
      background: backgroundOf(exchange, classified),
      exchanges,
    };
  }
}
