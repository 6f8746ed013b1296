import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { filesOf } from "../support/program/dossiers.js";
import { scratchFolder } from "../support/typed-files.js";

it("`npm run reports` writes the files of reports/, and the same bytes each time", () => {
  const [first, second] = [scratchFolder(), scratchFolder()].map((folder) => {
    const { status, stderr } = spawnSync(process.execPath, [packagePath("scripts", "reports.js"), folder]);
    expect([status, String(stderr)]).toEqual([0, ""]);
    return filesOf(folder);
  });
  expect(Object.keys(first)).toEqual(Object.keys(filesOf(packagePath("reports"))));
  expect(Object.keys(first).filter((name) => !first[name].equals(second[name]))).toEqual([]);
});
