// The browser's side of ../contract.ts, which the site's bundle takes for "#platform". The engine runs only in workers,
// since only a worker may read a Blob synchronously.
import { display } from "./display.js";
import { paths } from "./paths.js";
import { cryptography, inspection, serialization } from "./values.js";

export { compression } from "./compression.js";
export { fileSystem } from "./file-system.js";
export { clock, host, writers } from "./host.js";
export { modules } from "./modules.js";
export { threads } from "./threads.js";

export const { sep, join, resolve, relative, dirname, basename, isAbsolute, fileURLToPath } = paths;
export const { inspect, isDeepStrictEqual, isDate, isAsyncFunction, isGeneratorFunction, isAscii, isUtf8 } = inspection;
export const { serialize, deserialize } = serialization;
export const { randomUUID, randomBytes, randomInt, digest, hexDigest } = cryptography;
export const { inKernel, kernelDisplay, kernelStatus, showTerminalStatus, onInterrupt, runningCell } = display;
