/** Fills pages with strips. */
import { heightOf, type Strip } from "./strip.js";

export type Page = readonly { readonly y: number; readonly strip: Strip }[];

/** Strips that should share a page, such as a heading, a table's head and its first row. */
function* groupsOf(strips: Iterable<Strip>): Generator<Strip[]> {
  let group: Strip[] = [];
  for (const strip of strips) {
    if (strip.startsPage && group.length > 0) yield group.splice(0);
    group.push(strip);
    if (strip.staysWithNext) continue;
    yield group;
    group = [];
  }
  yield group;
}

/** Each page is handed on when it is full, so a long document is never held whole. */
export function* pagesOf(strips: Iterable<Strip>, pageHeight: number): Generator<Page> {
  let page: Page[number][] = [];
  let y = 0;
  const place = (strip: Strip): void => {
    if (page.length > 0) y += strip.spaceAbove ?? 0;
    page.push({ y, strip });
    y += strip.height;
  };
  for (const group of groupsOf(strips)) {
    const groupHeight = heightOf(group);
    for (const [at, strip] of group.entries()) {
      const needed = at === 0 && groupHeight <= pageHeight ? groupHeight : heightOf([strip]);
      if (page.length > 0 && (strip.startsPage || y + needed > pageHeight)) {
        yield page;
        [page, y] = [[], 0];
        if (strip.head) place(strip.head);
      }
      place(strip);
    }
  }
  yield page;
}
