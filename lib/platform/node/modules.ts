import { readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Modules } from "../contract.js";

const require = createRequire(import.meta.url);

function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name);
  } catch {
    return undefined;
  }
}

/** Looks from the working folder first, and then among the workbook's own packages. */
function locate(name: string): string | undefined {
  if (isBuiltin(name)) return name;
  const wanted = name.startsWith(".") ? resolve(name) : name;
  return resolveFrom(join(process.cwd(), "cell.js"), wanted) ?? resolveFrom(import.meta.url, wanted);
}

function requireForUser(name: string): unknown {
  const found = locate(name);
  return found && require(found);
}

async function importForUser(name: string): Promise<object | undefined> {
  const found = locate(name);
  if (found) return import(isBuiltin(found) ? found : pathToFileURL(found).href);
  // A package that can only be imported is not found by the rules of require.
  return import(name).catch(() => undefined);
}

function loadDanfo(): unknown {
  const path = resolveFrom(import.meta.url, "danfojs-node");
  if (!path) return undefined;
  // This keeps TensorFlow, which Danfo loads, from advertising its native build.
  const tensorflow = createRequire(path)("@tensorflow/tfjs-node") as {
    env(): { set(flag: string, value: boolean): void };
  };
  tensorflow.env().set("IS_NODE", false);
  return require(path);
}

export const modules: Modules = {
  kernelsBinary: () => readFileSync(require.resolve("#kernels")),
  requireOwn: require,
  requireForUser,
  importForUser,
  loadDanfo,
  // eslint-disable-next-line import-x/no-restricted-paths -- the platform only loads the client for its caller
  loadConnectClient: () => require("../../connect/client.js"),
};
