// The page's side of its one TypeScript worker.
import type { CompilerWorker } from "../entries/compiler.js";
import { startWorker, type RunningWorker } from "../page/workers.js";
import type { CompilerService } from "./service.js";

export type { CodeContext, CodeProblem, CommonJs } from "./types.js";

/** The service's methods, which here give promises. They reject if TypeScript cannot be downloaded. */
export type Compiler = {
  readonly [Method in keyof CompilerService]: (
    ...args: Parameters<CompilerService[Method]>
  ) => Promise<ReturnType<CompilerService[Method]>>;
};

async function loadWorker(): Promise<RunningWorker<CompilerWorker>> {
  const worker = startWorker<CompilerWorker>("compiler");
  try {
    await Promise.race([worker.api.load(), worker.failed]);
    return worker;
  } catch (cause) {
    worker.end();
    throw new Error("TypeScript could not be downloaded. Check your connection, and try again.", { cause });
  }
}

let loading: Promise<RunningWorker<CompilerWorker>> | undefined;

/** Starts the worker, or starts it again if it failed to load. */
function loadedWorker(): Promise<RunningWorker<CompilerWorker>> {
  loading ??= loadWorker();
  loading.catch(() => {
    loading = undefined;
  });
  return loading;
}

function remote<Method extends keyof CompilerService>(method: Method): Compiler[Method] {
  async function call(...args: unknown[]): Promise<unknown> {
    const { api, failed } = await loadedWorker();
    return Promise.race([api.call(method, args), failed]);
  }
  return call as Compiler[Method];
}

const COMPILER: Compiler = {
  problems: remote("problems"),
  suggestions: remote("suggestions"),
  help: remote("help"),
  helpAround: remote("helpAround"),
  toCommonJs: remote("toCommonJs"),
  compileCell: remote("compileCell"),
};

/** The page's compiler. The first call starts its download, so call it as soon as the reader shows a wish to run code. */
export function compiler(): Compiler {
  void loadedWorker();
  return COMPILER;
}
