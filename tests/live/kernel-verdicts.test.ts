// compiler.test.ts holds the site's compiler to a list of verdicts. This shows that they are the real kernel's.
import { describe, expect, test } from "vitest";
import { IS_THOROUGH } from "../support/thorough.js";
import { sharedKernel } from "../workbook/support/kernel.js";
import { CELLS_AND_VERDICTS } from "./support/cells-and-verdicts.js";

describe.runIf(IS_THOROUGH)("in the kernel, a cell", () => {
  const { run, printed } = sharedKernel("");

  test.each(CELLS_AND_VERDICTS)("$name", async ({ cells, refusal }) => {
    for (const earlier of ["%reset", ...cells.slice(0, -1)]) await printed(earlier);
    const { reply } = await run(cells.at(-1));
    const refused = { ename: "CellError", evalue: expect.stringContaining(refusal ?? "") };
    expect(reply).toMatchObject(refusal ? refused : { status: "ok" });
  });
});
