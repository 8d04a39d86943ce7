// The kernel process: node launcher.js <workbook root> <connection file>
import { resolve } from "node:path";
import { optimizeLater } from "../../platform/node/compiler-patience.js";
import { onOrphaned } from "../processes.js";
import { serve } from "./server.js";

const [root, connectionFile] = process.argv.slice(2).map((path) => resolve(path));

// Jupyter starts a kernel in its notebook's folder, but lessons name files from the root.
process.chdir(root);

// A Jupyter server that is killed cannot shut its kernels down, so the kernel exits when its parent has gone.
onOrphaned(() => process.exit(1));

// Most of TypeScript's compiler is busy only while the kernel starts, and would be optimized too late to gain by it.
optimizeLater();

await serve(connectionFile);
