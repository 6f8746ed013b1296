/** The two sides of a test: the phone under test, and the system simulator. */
export type Party = "UE" | "SS";

export const PARTIES: readonly Party[] = ["UE", "SS"];

export function peerOf(party: Party): Party {
  return party === "UE" ? "SS" : "UE";
}

/** The two sides of any traffic, in a test or not. */
export const SIDES = ["client", "server"] as const;
export type Side = (typeof SIDES)[number];
