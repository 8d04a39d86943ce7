import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { satisfies } from "semver";
import { expect, test } from "vitest";
import { packagePath } from "../../lib/workbook/root.js";
import { scratchFolder } from "./support/workbook.js";

const TSC = `
  const fs = require("node:fs");
  console.log("[tsc]");
  if (fs.readFileSync("lib/deep/a.ts", "utf8") === "broken") process.exit(2);
  fs.mkdirSync("dist", { recursive: true });`;

const NPM = `
  import fs from "node:fs";
  console.log("[npm]");
  fs.mkdirSync("node_modules/typescript/bin", { recursive: true });
  fs.writeFileSync("node_modules/typescript/bin/tsc", ${JSON.stringify(TSC)});
  fs.mkdirSync("node_modules/assemblyscript/bin", { recursive: true });
  fs.writeFileSync("node_modules/assemblyscript/bin/asc.js", 'console.log("[asc]")');`;

/** A fresh clone with stand-ins for npm, the compilers, the bundler and the command. */
function freshClone() {
  const folder = scratchFolder({
    "package.json": '{ "type": "module" }',
    "package-lock.json": "1",
    "lib/deep/a.ts": "1",
    "kernels/index.ts": "1",
    "npm-cli.js": NPM,
    "bin/bootstrap.js": readFileSync(packagePath("bin/bootstrap.js"), "utf8"),
    "bin/bundle-executor.js": 'console.log("[bundle]")',
    "bin/shufflebook.js": "console.log(process.argv.slice(2).join());",
  });
  const run = async () => {
    const options = { cwd: folder.root, env: { npm_execpath: join(folder.root, "npm-cli.js") }, reject: false };
    const { stdout, stderr, exitCode } = await execa(
      process.execPath,
      ["bin/bootstrap.js", "grade", "--json"],
      options,
    );
    return { stdout, exitCode, ran: stderr.match(/\[\w+\]/g)?.join("") ?? "" };
  };
  return { ...folder, run };
}

test("the first run installs and builds, the second does neither, and stdout is the command's alone", async () => {
  const { run } = freshClone();
  expect(await run()).toEqual({ ran: "[npm][tsc][bundle][asc]", stdout: "grade,--json", exitCode: 0 });
  expect(await run()).toEqual({ ran: "", stdout: "grade,--json", exitCode: 0 });
});

test("only what is out of date is redone", async () => {
  const { root, run, write } = freshClone();
  await run();
  write("exercises/01-a/first.ts", "broken");
  expect((await run()).ran).toBe("");
  write("lib/deep/a.ts", "2");
  expect((await run()).ran).toBe("[tsc][bundle]");
  write("kernels/index.ts", "2");
  expect((await run()).ran).toBe("[asc]");
  write("package-lock.json", "2");
  expect((await run()).ran).toBe("[npm][tsc][bundle][asc]");
  rmSync(join(root, "node_modules"), { recursive: true });
  expect((await run()).ran).toBe("[npm]");
});

test("a failed build stops the command, and is redone even once the source is back as it was", async () => {
  const { run, write } = freshClone();
  await run();
  write("lib/deep/a.ts", "broken");
  expect(await run()).toEqual({ ran: "[tsc]", stdout: "", exitCode: 1 });
  write("lib/deep/a.ts", "1");
  expect((await run()).ran).toBe("[tsc]");
});

test.each(["18.20.8", "20.18.3", "20.19.0", "21.7.3", "22.11.0", "22.12.0", "23.0.0", "24.1.0"])(
  "Node %s is accepted exactly if package.json says so",
  async (version) => {
    const { root } = freshClone();
    rmSync(join(root, "package-lock.json"));
    const pretend = `data:text/javascript,Object.defineProperty(process.versions, "node", { value: "${version}" })`;
    const options = { cwd: root, reject: false };
    const { exitCode } = await execa(process.execPath, ["--import", pretend, "bin/bootstrap.js"], options);
    const { engines } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
    expect(exitCode === 0).toBe(satisfies(version, engines.node));
  },
);
