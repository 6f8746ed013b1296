/**
 * Gives each HTTP connection to its UE. A UE may use another address for HTTP than for SIP (another APN, a
 * temporary IPv6 address). The file's URL, the access token or the user then ties the two together.
 */
import { addTo, groupBy, unique } from "../../common/grouping.js";
import type { Endpoint } from "../../network/traffic.js";
import { decodeMessage } from "../../protocols/decode.js";
import { valueAt, type Field } from "../../protocols/field.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import type { ObservedMessage } from "../exchange.js";
import { urlsIn } from "../file-urls.js";
import { mentionsMcdata } from "../mentions-mcdata.js";
import { nearestUe, type Channel, type Ue } from "./ue.js";

const PARAMS = "body/mcdata-info/mcdata-Params";
const REQUEST_LINE_BYTES = 2048;

function endsOf([{ isRequest, source, destination }]: Channel): { client: Endpoint; server: Endpoint } {
  return isRequest ? { client: source, server: destination } : { client: destination, server: source };
}

/** A URL without its scheme and host, as a request names it. */
function pathOf(url: string | undefined): string | undefined {
  const path = url?.replace(/^https?:\/\/[^/]*/i, "");
  return path === undefined || path.length <= 1 ? undefined : path;
}

function clue(kind: "file" | "token" | "user", value: string | undefined): string[] {
  return value === undefined ? [] : [`${kind} ${value}`];
}

/** What a message of a UE shows of its files, its tokens and its user. */
function cluesOfUe({ tree, sender, message }: ObservedMessage): string[] {
  if (message.protocol === "http") return clue("token", valueAt(tree, "body/json/access_token"));
  if (!message.isRequest) return [];
  const users =
    sender === "UE" ? ["header/From", `${PARAMS}/mcdata-calling-user-id`] : [`${PARAMS}/mcdata-request-uri`];
  return [
    ...urlsIn(tree).flatMap((url) => clue("file", pathOf(url))),
    ...users.flatMap((path) => clue("user", valueAt(tree, path))),
  ];
}

/** The surest come first. */
function cluesOfHttp(trees: readonly Field[]): string[] {
  return [
    ...trees.flatMap((tree) =>
      clue("file", pathOf(valueAt(tree, "header/Location") ?? valueAt(tree, "uri"))),
    ),
    ...trees.flatMap((tree) => clue("token", valueAt(tree, "header/Authorization/token"))),
    ...trees.flatMap((tree) => clue("user", valueAt(tree, `${PARAMS}/mcdata-calling-user-id`))),
  ];
}

class Clues {
  private readonly owners = new Map<string, Ue[]>();

  constructor(
    ues: readonly Ue[],
    private readonly keyring: Keyring,
  ) {
    for (const ue of ues) {
      const http = ue.others.filter(({ message }) => message.protocol === "http");
      // Another host that moves a file which the UE has moved itself is another client.
      const moved = new Set(
        cluesOfHttp(http.map(({ tree }) => tree)).filter((one) => one.startsWith("file")),
      );
      for (const one of unique([...ue.signalling, ...http].flatMap(cluesOfUe)))
        if (!moved.has(one)) addTo(this.owners, one, ue);
    }
  }

  /** Decides without decoding, since a capture may hold much HTTP of other hosts. */
  mayConcernUe(channel: Channel): boolean {
    return channel.some((message) => {
      if (!message.isRequest) return false;
      const [, target] = message.raw.bytes.toString("latin1", 0, REQUEST_LINE_BYTES).split(" ", 2);
      return clue("file", pathOf(target)).some((one) => this.owners.has(one)) || mentionsMcdata(message);
    });
  }

  ownerOf(channel: Channel, among?: readonly Ue[]): Ue | undefined {
    // A lab may give every UE the same file URL, so each further clue narrows the choice.
    let candidates: readonly Ue[] | undefined;
    for (const one of cluesOfHttp(channel.map((message) => decodeMessage(message, this.keyring)))) {
      const owners = (this.owners.get(one) ?? []).filter((ue) => (candidates ?? among)?.includes(ue) ?? true);
      if (owners.length > 0) candidates = owners;
    }
    return nearestUe(candidates ?? [], channel[0].first.frame);
  }
}

/** Returns the connections that are no UE's. `ssAddresses` are those of the UEs' peers. */
export function assignHttp(
  channels: readonly Channel[],
  uesByAddress: ReadonlyMap<string, readonly Ue[]>,
  ssAddresses: ReadonlySet<string>,
  keyring: Keyring,
): Channel[] {
  const shared: Channel[] = [];
  const elsewhere: Channel[] = [];
  const servers = new Set(ssAddresses);
  for (const channel of channels) {
    const { client, server } = endsOf(channel);
    const ownEnd = [client, server].find(({ address }) => uesByAddress.has(address));
    const [ue, ...others] = uesByAddress.get(ownEnd?.address ?? "") ?? [];
    if (ownEnd === client) servers.add(server.address);
    if (!ue || !ownEnd) elsewhere.push(channel);
    else if (others.length > 0 && ownEnd === client) shared.push(channel);
    else ue.take(channel, ownEnd);
  }
  if (shared.length + elsewhere.length === 0 || uesByAddress.size === 0) return elsewhere;

  const clues = new Clues([...uesByAddress.values()].flat(), keyring);
  for (const channel of shared) {
    const { client } = endsOf(channel);
    const ues = uesByAddress.get(client.address) ?? [];
    (clues.ownerOf(channel, ues) ?? nearestUe(ues, channel[0].first.frame))?.take(channel, client);
  }
  return [...groupBy(elsewhere, (channel) => endsOf(channel).client.address)].flatMap(([address, own]) => {
    // What a server passes on is not the UE's own request.
    if (servers.has(address)) return own;
    const owners = own.map((channel) => (clues.mayConcernUe(channel) ? clues.ownerOf(channel) : undefined));
    // The other connections of that address, such as the one that fetched the token, go with these.
    const known = unique(owners.filter((ue) => ue !== undefined));
    for (const [index, channel] of own.entries())
      (owners[index] ?? nearestUe(known, channel[0].first.frame))?.take(channel, endsOf(channel).client);
    return known.length > 0 ? [] : own;
  });
}

export function clientOf(channel: Channel): Endpoint {
  return endsOf(channel).client;
}
