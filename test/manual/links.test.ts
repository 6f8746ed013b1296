import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { PAGES, proseOf } from "./pages.js";

/** As GitHub makes them. */
function anchorsOf(page: string): string[] {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

function linksOf(page: string) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, "code");
  return Array.from(prose.matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]*))?\)/g), ([link, path, anchor]) => ({
    link: `${page}: ${link.slice(2, -1)}`,
    target: path === "" ? page : posix.join(posix.dirname(page), path),
    anchor,
  }));
}

const LINKS = PAGES.flatMap(linksOf);

it("every link leads to a file, and to a heading where it names one", () => {
  const broken = LINKS.filter(
    ({ target, anchor }) =>
      !existsSync(packagePath(target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken.map(({ link }) => link)).toEqual([]);
});

it("a link leads to every page", () => {
  expect(
    PAGES.filter((page) => page.startsWith("docs/") && !LINKS.some(({ target }) => target === page)),
  ).toEqual([]);
});
