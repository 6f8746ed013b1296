/**
 * The default secrets of the test suite of TS 36.579-5, which 3GPP publishes. Each is used only where the
 * capture proves it: the USIM by the challenge's MAC, and the KMS by its certificate's public key.
 */
import type { Usim } from "./aka.js";

export const TEST_USIM: Usim = { k: Buffer.from("000102030405060708090a0b0c0d0e0f", "hex") };

export const TEST_KMS_MASTER_SECRET = Buffer.from("01234567", "hex");

/** ECCSI's KSAK. Only examples need it, since a certificate has the key that verifies. */
export const TEST_KMS_AUTHENTICATION_SECRET = Buffer.from("012345", "hex");
