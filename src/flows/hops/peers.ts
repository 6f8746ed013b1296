/**
 * Who sends and who receives each message of any traffic, and whether that is a client or a server.
 * A peer is a host, or a port of a host that talks to itself. MSRP is the peer's whose SDP gave its path,
 * whatever address it comes from.
 */
import { addTo, groupBy } from "../../common/grouping.js";
import type { Side } from "../../common/party.js";
import { formatEndpoint, isSameEnd, type Endpoint } from "../../network/traffic.js";
import { decodeMessage } from "../../protocols/decode.js";
import { fieldAt, fieldsAt } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import { roleOf } from "../../protocols/protocols.js";
import { findUeHosts } from "../ues/find-ues.js";
import { channelOf, sessionIdOf } from "../msrp/sessions.js";

/** How many requests of each method, from one peer to another, are asked what their sender is. */
const REQUESTS_ASKED = 3;
const ACCESS_NETWORK = "P-Access-Network-Info:";
const SEARCHED_BYTES = 2048;

export interface Peer {
  /** Its address; with the port, where it talks to another program on its own host. */
  readonly name: string;
  readonly address: string;
  readonly side: Side;
}

export type Ends = Pick<Message, "source" | "destination"> &
  Partial<Pick<Message, "protocol" | "connection">>;

/** The message whose SDP gave the path of one end of an MSRP connection. */
export interface PathOwner {
  readonly end: Endpoint;
  readonly sdp: Message;
}

function nameOf(end: Endpoint, other: Endpoint): string {
  return end.address === other.address ? formatEndpoint(end) : end.address;
}

function senderName({ source, destination }: Ends): string {
  return nameOf(source, destination);
}

function receiverName({ source, destination }: Ends): string {
  return nameOf(destination, source);
}

export function hasMsrpSdp({ protocol, raw }: Message): boolean {
  return roleOf(protocol) === "signalling" && raw.bytes.includes("a=path:");
}

function messagesByPath(messages: readonly Message[]): Map<string | undefined, Message[]> {
  const byId = new Map<string | undefined, Message[]>();
  for (const message of messages.filter(hasMsrpSdp)) {
    for (const [, uris = ""] of message.raw.bytes.toString("latin1").matchAll(/^a=path:(.*)/gm))
      addTo(byId, sessionIdOf(uris.trim().split(" ").at(-1)), message);
  }
  byId.delete(undefined);
  return byId;
}

/** The latest SDP before a frame, as it left its author and not as a proxy passed it on. */
function originalSdp(candidates: readonly Message[] | undefined, frame: number): Message | undefined {
  const earlier = candidates?.filter(({ first }) => first.frame <= frame) ?? [];
  return earlier.reduceRight<Message | undefined>(
    (later, one) => (!later || receiverName(one) === senderName(later) ? one : later),
    undefined,
  );
}

function pathOwnersOf(first: Message, sdps: ReturnType<typeof messagesByPath>): PathOwner[] {
  const head = first.raw.bytes.toString("latin1", 0, SEARCHED_BYTES);
  const owner = (end: Endpoint, header: RegExp): PathOwner[] => {
    const sdp = originalSdp(sdps.get(sessionIdOf(header.exec(head)?.[1])), first.last.frame);
    return sdp ? [{ end, sdp }] : [];
  };
  const [from, to] = [
    owner(first.source, /^From-Path:\s*(\S+)/im),
    owner(first.destination, /^To-Path:\s*(\S+)/im),
  ];
  // One of the two paths is wrong where both name the same author. The address is then the better sign.
  if (from[0] && to[0] && senderName(from[0].sdp) === senderName(to[0].sdp))
    return from[0].sdp.source.address === first.source.address ? from : to;
  return [...from, ...to];
}

export class Peers {
  private readonly sides = new Map<string, Side>();
  private readonly peers = new Map<string, Peer>();
  private readonly pathOwners = new Map<unknown, PathOwner[]>();

  /** Without any sign of a UE, what a proxy calls is taken for a gateway. */
  private hasUes = false;

  /** `ue` is an address that the user has named as a client's. */
  constructor(
    messages: readonly Message[],
    keyring: Keyring,
    private readonly ue?: string,
  ) {
    const byRole = groupBy(messages, ({ protocol }) => roleOf(protocol));
    const [sip, media] = [byRole.get("signalling") ?? [], byRole.get("media") ?? []];
    const firsts = [...groupBy(sip, (one) => `${senderName(one)} ${receiverName(one)} ${one.start}`).values()]
      .flatMap((kind) => kind.slice(0, REQUESTS_ASKED))
      .sort((a, b) => a.last.frame - b.last.frame);
    this.readRoles(firsts, keyring);
    for (const host of findUeHosts(sip, keyring).hosts) this.noteUe(host, firsts);
    this.hasUes ||=
      [...this.sides.values()].includes("client") ||
      firsts.some(({ raw }) => raw.bytes.includes(ACCESS_NETWORK));
    for (const message of firsts) this.settle(message);
    const sdps = messagesByPath(media.length > 0 ? sip : []);
    for (const [channel, [first]] of groupBy(media, channelOf)) {
      if (first) this.pathOwners.set(channel, pathOwnersOf(first, sdps));
      if (first) this.settle(first);
    }
    for (const message of byRole.get("client-server") ?? []) this.settle(message);
    for (const message of byRole.get("peer-to-peer") ?? [])
      for (const name of [senderName(message), receiverName(message)]) this.note(name, "client");
  }

  senderOf(message: Ends): Peer {
    return this.peerAt(message, message.source, message.destination);
  }

  receiverOf(message: Ends): Peer {
    return this.peerAt(message, message.destination, message.source);
  }

  /** Of an MSRP message: its connection's ends whose SDP is in the capture. */
  pathOwnersOf(message: Ends): readonly PathOwner[] {
    return (
      (message.protocol && roleOf(message.protocol) === "media"
        ? this.pathOwners.get(channelOf(message as Message))
        : undefined) ?? []
    );
  }

  private peerAt(message: Ends, end: Endpoint, other: Endpoint): Peer {
    const owner = this.pathOwnersOf(message).find((one) => isSameEnd(one.end, end));
    if (owner) return this.senderOf(owner.sdp);
    const name = nameOf(end, other);
    let peer = this.peers.get(name);
    if (!peer)
      this.peers.set(name, (peer = { name, address: end.address, side: this.sideOf(name) ?? "server" }));
    return peer;
  }

  private sideOf(name: string): Side | undefined {
    return name === this.ue ? "client" : this.sides.get(name);
  }

  /** The first word on a peer stands, so the surer signs are read first. */
  private note(name: string, side: Side): void {
    if (!this.sides.has(name)) this.sides.set(name, side);
  }

  /** Registrars, proxies and conference focuses are servers. Whoever else registers is a client. */
  private readRoles(messages: readonly Message[], keyring: Keyring): void {
    for (const message of messages.filter(({ isRequest }) => isRequest)) {
      const tree = decodeMessage(message, keyring);
      if (message.start === "REGISTER") this.note(receiverName(message), "server");
      if (
        new Set(fieldsAt(tree, "header/Via").map(({ value }) => value)).size > 1 &&
        message.start !== "REGISTER"
      )
        this.note(senderName(message), "server");
    }
    for (const message of messages)
      if (message.start === "REGISTER") this.note(senderName(message), "client");
    for (const message of messages.filter(({ start }) => start === "INVITE")) {
      if (!fieldAt(decodeMessage(message, keyring), "header/Contact/isfocus")) continue;
      this.note(senderName(message), "server");
      this.hasUes = true;
    }
  }

  private noteUe(host: { senderOf(ends: Ends): string | undefined }, messages: readonly Message[]): void {
    for (const message of messages) {
      const sender = host.senderOf(message);
      if (sender) this.note(sender === "UE" ? senderName(message) : receiverName(message), "client");
    }
  }

  /** An unknown peer is what its counterpart is not. Between two unknown ones, the client connects or asks first. */
  private settle(message: Message): void {
    const { connection, isRequest, source, protocol } = message;
    const isOpener =
      roleOf(protocol) === "media" && connection?.handshake === "complete"
        ? isSameEnd(connection.client, source)
        : isRequest;
    const [sender, receiver] = [message.source, message.destination].map((end) =>
      this.pathOwnersOf(message).find((one) => isSameEnd(one.end, end)),
    );
    const names = [
      senderName(sender?.sdp ?? message),
      receiver ? senderName(receiver.sdp) : receiverName(message),
    ];
    const [opener = "", other = ""] = isOpener ? names : names.reverse();
    this.note(
      opener,
      this.sideOf(other) === "client" && roleOf(protocol) !== "client-server" ? "server" : "client",
    );
    this.note(
      other,
      this.sideOf(opener) === "server" && this.hasUes && roleOf(protocol) !== "client-server"
        ? "client"
        : "server",
    );
  }
}
