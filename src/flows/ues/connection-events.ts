/** What each side did to a UE's TCP connections. */
import { peerOf, type Party } from "../../common/party.js";
import { byFrame } from "../../common/stamp.js";
import type { Connection, Side } from "../../network/traffic.js";
import type { ConnectionEvent } from "../exchange.js";
import type { Ue } from "./ue.js";

function eventsOf(connection: Connection, client: Party): ConnectionEvent[] {
  const { opened, closed, handshake } = connection;
  const partyAt = (side: Side): Party => (side === "client" ? client : peerOf(client));
  const events: ConnectionEvent[] = [];
  // Without a handshake, the side that was seen first need not be the one that connected.
  if (handshake !== "unseen") events.push({ kind: "opened", by: client, at: opened, connection });
  if (closed) {
    const kind = handshake === "refused" ? "refused" : closed.isReset ? "reset" : "closed";
    events.push({ kind, by: partyAt(closed.by), at: closed, connection });
  }
  for (const { by, from, to } of connection.stalls ?? [])
    events.push({ kind: "stalled", by: partyAt(by), at: from, until: to, connection });
  return events;
}

/** In frame order. A connection within one host has none, unless its messages show which end is the UE's. */
export function connectionEvents(ue: Ue, connections: readonly Connection[]): ConnectionEvent[] {
  return connections
    .flatMap((connection) => {
      const client = ue.senderOf(connection.client, connection.server, connection);
      return client ? eventsOf(connection, client) : [];
    })
    .sort((a, b) => byFrame(a.at, b.at));
}
