/** Finds the servers that are no simulators. A simulator plays the other users itself, so it never passes a message on. */
import type { Exchange, UeTraffic } from "../exchange.js";

/** The address at the other end of a UE's exchange. */
export function serverOf({ request, response, sender }: Exchange): string | undefined {
  const [toServer, fromServer] = sender === "UE" ? [request, response] : [response, request];
  return toServer?.message.destination.address ?? fromServer?.message.source.address;
}

function mcdataIdOf({ request }: Exchange): string | undefined {
  const id = request?.value("body/signalling/message-id");
  return id && `${request?.value("body/signalling/message-type") ?? ""} ${id}`;
}

/** The servers that deliver to one UE the MCData message that another UE sent. `requests` are each UE's MCData requests. */
export function findRelayingServers(requests: ReadonlyMap<UeTraffic, readonly Exchange[]>): Set<string> {
  const servers = new Set<string>();
  if (requests.size < 2) return servers;
  const senders = new Map<string, UeTraffic>();
  const all = [...requests].flatMap(([ue, exchanges]) => exchanges.map((exchange) => ({ ue, exchange })));
  for (const { ue, exchange } of all.sort((a, b) => a.exchange.at.frame - b.exchange.at.frame)) {
    const [id, server] = [mcdataIdOf(exchange), serverOf(exchange)];
    if (id === undefined || server === undefined) continue;
    if (exchange.sender === "UE") senders.set(id, ue);
    else if ((senders.get(id) ?? ue) !== ue) servers.add(server);
  }
  return servers;
}
