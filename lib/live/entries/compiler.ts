// The TypeScript worker. TypeScript and the declarations are both large, so they download side by side.
import { expose } from "comlink";
import { assetUrl } from "../assets.js";
import type { CompilerService } from "../compiler/service.js";
import { DECLARATIONS_ASSET, type Declarations } from "../compiler/types.js";

async function downloadDeclarations(): Promise<Declarations> {
  const response = await fetch(assetUrl(DECLARATIONS_ASSET));
  if (!response.ok) throw new Error(`${response.url} gave ${response.status}.`);
  return (await response.json()) as Declarations;
}

let service: CompilerService;

const worker = {
  async load(): Promise<void> {
    const [{ CompilerService }, declarations] = await Promise.all([
      import("../compiler/service.js"),
      downloadDeclarations(),
    ]);
    service = new CompilerService(declarations);
  },

  /** Calls a method of the service, which must have loaded. */
  call: (method: keyof CompilerService, args: unknown[]): unknown => Reflect.apply(service[method], service, args),
};

export type CompilerWorker = typeof worker;

expose(worker);
