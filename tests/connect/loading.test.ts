import { execa } from "execa";
import { expect, test } from "vitest";
import { packagePath } from "../../lib/workbook/root.js";

/** V8's debugger hears of every script that is compiled, whether it was imported or required. */
const SCRIPT = `
  import { Session } from "node:inspector";
  const loaded = [];
  const inspector = new Session();
  inspector.connect();
  inspector.on("Debugger.scriptParsed", ({ params }) => loaded.push(params.url));
  inspector.post("Debugger.enable");

  const { SparkSession } = await import("shufflebook");
  const onImport = loaded.splice(0);
  const spark = SparkSession.builder().remote("sc://localhost:15002").create();
  console.log(JSON.stringify({ onImport, onSession: loaded, isSession: spark instanceof SparkSession }));`;

const isClient = (url) => /\/dist\/connect\/|\/node_modules\/(@grpc|protobufjs)\//.test(url);
const namesOf = (urls) => urls.filter(isClient).map((url) => url.split("/").at(-1));

test("the client loads when a session on a server is made, and gRPC not until a call", async () => {
  const { stdout } = await execa(process.execPath, ["--input-type=module"], { input: SCRIPT, cwd: packagePath("") });
  const { onImport, onSession, isSession } = JSON.parse(stdout);
  expect(namesOf(onImport).sort()).toEqual(["address.js", "load.js", "refusals.js"]);
  expect(namesOf(onSession)).toContain("remote-session.js");
  expect(onSession.filter((url) => /@grpc|protobufjs/.test(url))).toEqual([]);
  expect(isSession).toBe(true);
});
