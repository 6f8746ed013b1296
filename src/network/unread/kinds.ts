/** The kinds of frame that are not read, in the words of a report. */

export interface UnreadKind {
  /** Completes "12 frames of …". */
  readonly name: string;
  /** What the user can do about it. Missing for traffic that cannot hide a message. */
  readonly advice?: string;
  readonly isLinkType?: true;
}

export interface UnreadCount {
  readonly name: string;
  readonly frames: number;
}

/** "900 frames of UDP port 53, 1 frame of ARP". */
export function describeUnread(counts: readonly UnreadCount[]): string {
  return counts
    .map(({ name, frames }) => `${frames} ${frames === 1 ? "frame" : "frames"} of ${name}`)
    .join(", ");
}

export const CAPTURE_IP = "capture where the UE's packets are plain IP, such as on the simulator's side";
const EXPORT_IP = `if Wireshark decodes them, give its export of their IP packets (tshark -r FILE -U IP -w ip.pcapng), or else ${CAPTURE_IP}`;

export const NOT_IP: UnreadKind = { name: "packets that are not IP", advice: EXPORT_IP };
export const MODEM_DATA: UnreadKind = {
  name: "Qualcomm MAP in a form that is not known",
  advice: "capture on the rmnet_data interface of the bearer",
};
export const WIFI_WITHOUT_DATA: UnreadKind = { name: "802.11 management and control" };
export const DAMAGED_WIFI: UnreadKind = {
  name: "802.11 with a bad checksum",
  advice: `move the sniffer nearer, or ${CAPTURE_IP}`,
};
export const ENCRYPTED_WIFI: UnreadKind = {
  name: "encrypted 802.11",
  advice: "decrypt the file with airdecap-ng, or capture behind the access point",
};
export const OTHER_WIFI: UnreadKind = { name: "802.11 data without an LLC header", advice: EXPORT_IP };
export const LOG_WITHOUT_PACKET: UnreadKind = {
  name: "NFLOG records without a packet",
  advice: "have the rule copy whole packets (leave out --nflog-size)",
};
export const GTP_WITHOUT_DATA: UnreadKind = { name: "GTP-U without user data" };
export const GTP_WITHOUT_IP: UnreadKind = {
  name: "GTP-U whose content is neither IP nor Ethernet, as with PDCP on F1-U",
  advice: "capture on N3 or S1-U instead",
};
export const L2TP_CONTROL: UnreadKind = { name: "L2TP control messages" };
export const L2TP_3: UnreadKind = { name: "L2TP version 3", advice: "capture on the tunnel's own interface" };
export const OTHER_SCTP: UnreadKind = { name: "SCTP without SIP" };
export const NO_ADDRESSES: UnreadKind = {
  name: "exported PDUs without IP addresses, whose sender is not known",
  advice: "give the capture that they were exported from, or one of the IP packets",
  isLinkType: true,
};

/** One object for each number or name, so that counting a frame allocates nothing. */
function kindsBy<Key>(describe: (key: Key) => UnreadKind): (key: Key) => UnreadKind {
  const MOST_REMEMBERED = 256;
  const kinds = new Map<Key, UnreadKind>();
  return (key) => {
    const kind = kinds.get(key) ?? describe(key);
    if (kinds.size < MOST_REMEMBERED) kinds.set(key, kind);
    return kind;
  };
}

function hex(value: number): string {
  return `0x${value.toString(16).padStart(4, "0")}`;
}

export const linkTypeKind = kindsBy((type: number) => ({
  name: `link type ${type}`,
  advice: EXPORT_IP,
  isLinkType: true,
}));

export const exportedKind = kindsBy((dissector: string) => ({
  name: `exported PDUs for the dissector "${dissector.replace(/[^\w.-]/g, "?").slice(0, 40)}"`,
  advice: "give the capture that they were exported from, with its keys",
}));

const HARMLESS_ETHER_TYPES: Readonly<Partial<Record<number, string>>> = {
  0x0806: "ARP",
  0x0842: "Wake-on-LAN",
  0x8035: "RARP",
  0x8808: "Ethernet flow control",
  0x8809: "LACP",
  0x8863: "PPPoE discovery",
  0x888e: "EAPOL",
  0x8899: "loop detection",
  0x88cc: "LLDP",
  0x88e1: "HomePlug",
  0x88f7: "PTP",
  0x893a: "IEEE 1905",
  0x9000: "loop detection",
};

export const etherTypeKind = kindsBy((type: number): UnreadKind => {
  const harmless = type <= 1500 ? "LLC, such as spanning tree" : HARMLESS_ETHER_TYPES[type];
  if (harmless !== undefined) return { name: harmless };
  if (type === 0x88e5) return { name: "MACsec", advice: "capture on the MACsec interface itself" };
  return { name: `EtherType ${hex(type)}`, advice: EXPORT_IP };
});

/** From 0x4000 on, PPP's protocols carry no network traffic (RFC 1661 2). */
export const pppProtocolKind = kindsBy((protocol: number) =>
  protocol >= 0x4000
    ? { name: "PPP control" }
    : { name: `PPP protocol ${hex(protocol)}`, advice: "capture on the PPP interface itself" },
);

const HARMLESS_IP_PROTOCOLS: Readonly<Partial<Record<number, string>>> = {
  1: "ICMP",
  2: "IGMP",
  58: "ICMP",
  59: "empty IP packets",
  88: "EIGRP",
  89: "OSPF",
  103: "PIM",
  112: "VRRP",
};

export const ipProtocolKind = kindsBy((protocol: number): UnreadKind => {
  const harmless = HARMLESS_IP_PROTOCOLS[protocol];
  if (harmless !== undefined) return { name: harmless };
  return protocol === 115 ? L2TP_3 : { name: `IP protocol ${protocol}`, advice: EXPORT_IP };
});

const INSIDE_TUNNEL = "if the UE's traffic goes through it, capture on the tunnel's own interface";

/** UDP that is known by its port alone, and may hide messages. */
export const UDP_PORT_KINDS: ReadonlyMap<number, UnreadKind> = new Map([
  [
    443,
    {
      name: "UDP port 443 (QUIC)",
      advice: "if the UE uses HTTP/3, have the server offer HTTP/2 or HTTP/1.1 only",
    },
  ],
  [1194, { name: "UDP port 1194 (OpenVPN)", advice: INSIDE_TUNNEL }],
  [5247, { name: "UDP port 5247 (CAPWAP)", advice: "capture behind the Wi-Fi controller" }],
  [51820, { name: "UDP port 51820 (WireGuard)", advice: INSIDE_TUNNEL }],
]);

export const portKind = kindsBy((port: string) => ({
  name: `${port}, in a wrapping that is not known`,
  advice: EXPORT_IP,
}));
