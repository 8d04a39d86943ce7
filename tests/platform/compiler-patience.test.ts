import { execa } from "execa";
import { expect, test } from "vitest";

/** V8 derives this tag from its flags, so it shows whether one of them has changed. */
const SCRIPT = `
  import { cachedDataVersionTag } from "node:v8";
  import { optimizeLater } from "./dist/platform/node/compiler-patience.js";
  const before = cachedDataVersionTag();
  optimizeLater();
  console.log(cachedDataVersionTag() === before ? "unchanged" : "changed");`;

async function flagsUnder(...flags) {
  const { all } = await execa(process.execPath, [...flags, "--input-type=module", "--eval", SCRIPT], { all: true });
  return all;
}

const hasFlag = process.versions.v8.startsWith("11.");

test("V8 is told to wait where it has the flag, and never complains of an unknown one", async () => {
  expect(await flagsUnder()).toBe(hasFlag ? "changed" : "unchanged");
});

test.runIf(hasFlag).each(["--interrupt-budget=1000", "--interrupt_budget=1000"])("%s is kept", async (flag) => {
  expect(await flagsUnder(flag)).toBe("unchanged");
});
