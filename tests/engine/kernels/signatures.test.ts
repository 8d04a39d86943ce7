import { format } from "prettier";
import { expect, test } from "vitest";
import { kernelSignatures } from "../../../kernels/signatures.js";

test("the kernels' signatures are those of their source", async () => {
  const text = await format(kernelSignatures(), { parser: "typescript", printWidth: 120 });
  await expect(text).toMatchFileSnapshot("../../../lib/columns/kernel-signatures.ts");
});
