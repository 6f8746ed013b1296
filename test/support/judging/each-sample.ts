import { it } from "vitest";

/** Between them they have SIP, MSRP, HTTP, off-network messages and protection. */
const IS_TYPICAL = /^(?:6\.1\.11|6\.2\.13|6\.3\.1|7\.1\.1)-(?:pass|fail)\./;

/** As `it.each`, but all samples other than a few typical ones are left to `npm run test:slow`. */
export function itForEachSample(
  names: readonly string[],
  title: string,
  test: (name: string) => Promise<void>,
): void {
  for (const name of names)
    it(title.replace("%s", name), { tags: IS_TYPICAL.test(name) ? [] : ["slow"] }, () => test(name));
}
