// The installers and JupyterLab are stand-ins here, so that this needs only Node. tests/browser runs the real ones.
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { beforeAll, describe, expect, test } from "vitest";
import { ensureData, regenerateData } from "../../lib/workbook/data/workbook-data.js";
import { packagePath } from "../../lib/workbook/root.js";
import { testFolder } from "../support/spark.js";
import { notebook, scratchWorkbook } from "./support/workbook.js";

const program = (body) => `#!${process.execPath}
  const fs = require("node:fs"), path = require("node:path"), args = process.argv.slice(2);
  fs.appendFileSync("calls", JSON.stringify([path.basename(__filename), ...args]) + "\\n");
  ${body}`;

const lab = (version = "4.4.0") =>
  program(
    `console.log(args[0] === "--version" ? "${version}" : JSON.stringify({ file: __filename, env: process.env }));`,
  );

const creates = (name, text) => `
  fs.mkdirSync(".shufflebook/jupyterlab/bin", { recursive: true });
  fs.writeFileSync(".shufflebook/jupyterlab/bin/${name}", ${JSON.stringify(text)}, { mode: 0o755 });`;

const INSTALLS = program(creates("jupyter-lab", lab()));
const FAILS = program(`${creates("debris", "")} console.error("no network"); process.exit(1);`);

const generated = testFolder();
beforeAll(async () => {
  await regenerateData(generated.root, { rows: 10, seed: 1 });
  await ensureData(generated.root);
});

async function machineWith(programs) {
  const workbook = scratchWorkbook({ "package.json": "{}", "notebooks/00-start-here.ipynb": notebook(), calls: "" });
  cpSync(generated.path("data"), join(workbook.root, "data"), { recursive: true });
  for (const [name, text] of Object.entries(programs)) workbook.write(`tools/${name}`, text, 0o755);
  return {
    ...workbook,
    prefix: join(workbook.root, ".shufflebook/jupyterlab"),
    start: (...flags) => workbook.run(["start", ...flags], { PATH: join(workbook.root, "tools") }),
    calls: () => workbook.read("calls").split("\n").filter(Boolean).map(JSON.parse),
  };
}

describe.skipIf(process.platform === "win32")("start", () => {
  test("uses the JupyterLab on the PATH, trusts the lessons, and passes flags on", async () => {
    const { start, calls } = await machineWith({ "jupyter-lab": lab(), "jupyter-trust": program(""), uv: INSTALLS });
    expect((await start("--no-browser", "--port", "9000", "--x=$(a b)")).exitCode).toBe(0);
    expect(calls()).toEqual([
      ["jupyter-lab", "--version"],
      ["jupyter-trust", "notebooks/00-start-here.ipynb"],
      ["jupyter-lab", "--no-browser", "--port", "9000", "--x=$(a b)"],
    ]);
  });

  test("keeps the kernel and the settings inside the project, on loopback", async () => {
    const { root, start, read } = await machineWith({ "jupyter-lab": lab() });
    const { env } = JSON.parse((await start()).stdout);
    for (const name of [
      "JUPYTER_PATH",
      "JUPYTER_DATA_DIR",
      "JUPYTER_CONFIG_DIR",
      "JUPYTER_RUNTIME_DIR",
      "IPYTHONDIR",
    ]) {
      expect(env[name]).toContain(join(root, ".shufflebook"));
    }
    const { argv } = JSON.parse(read(".shufflebook/jupyter/data/kernels/tslab/kernel.json"));
    expect(argv).toEqual([process.execPath, expect.stringContaining("launcher.js"), root, "{connection_file}"]);
    expect(JSON.parse(read(".shufflebook/jupyter/config/jupyter_server_config.json"))).toMatchObject({
      ServerApp: { ip: "127.0.0.1" },
      LabApp: { default_url: "/lab/tree/notebooks/00-start-here.ipynb" },
    });
  });

  test("gives a workbook that was started before the current extension and defaults", async () => {
    const { start, read, write } = await machineWith({ "jupyter-lab": lab() });
    const extension = ".shufflebook/jupyter/data/labextensions/shufflebook";
    write(`${extension}/package.json`, '{ "jupyterlab": { "_build": { "load": "old.js" } } }');
    await start();
    const { load } = JSON.parse(read(`${extension}/package.json`)).jupyterlab._build;
    expect(read(`${extension}/${load}`)).toBe(readFileSync(packagePath("lib/workbook/lab/extension.js"), "utf8"));
    expect(read(".shufflebook/jupyter/config/labconfig/default_setting_overrides.json")).toContain("Markdown Preview");
  });

  test.each(["micromamba", "mamba", "conda"])("installs with %s from conda-forge alone, once", async (tool) => {
    const { start, calls, prefix } = await machineWith({ [tool]: INSTALLS });
    await start();
    expect(JSON.parse((await start()).stdout).file).toBe(join(prefix, "bin/jupyter-lab"));
    const installs = calls().filter(([name]) => name === tool);
    expect(installs).toHaveLength(1);
    expect(installs[0].join(" ")).toContain(`--prefix ${prefix} --override-channels --channel conda-forge jupyterlab`);
  });

  test("installs with uv", async () => {
    const { start, calls, prefix } = await machineWith({ uv: INSTALLS });
    expect((await start()).exitCode).toBe(0);
    expect(calls().slice(0, 2)).toEqual([
      ["uv", "venv", prefix],
      ["uv", "pip", "install", "--python", prefix, "jupyterlab>=4.2,<5", "plotly>=6"],
    ]);
  });

  test("moves on from each route that fails, down to a venv, leaving no debris", async () => {
    const { start, calls, prefix } = await machineWith({
      "jupyter-lab": lab("3.6.0"),
      micromamba: FAILS,
      conda: program("/* succeeds without installing anything */"),
      uv: FAILS,
      python3: program(creates("python", INSTALLS)),
    });
    const { exitCode, stderr } = await start();
    expect(exitCode).toBe(0);
    expect(stderr).toContain("micromamba failed: no network");
    expect(
      calls()
        .map(([name]) => name)
        .join(" "),
    ).toBe("jupyter-lab micromamba conda uv python3 python jupyter-lab jupyter-lab");
    expect(existsSync(join(prefix, "bin/debris"))).toBe(false);
  });

  test("redoes an install that was interrupted", async () => {
    const { start, calls, prefix } = await machineWith({ mamba: INSTALLS });
    await start();
    rmSync(join(prefix, ".installed"));
    await start();
    expect(calls().filter(([name]) => name === "mamba")).toHaveLength(2);
  });

  test("says what to install when there is no route", async () => {
    const { exitCode, stderr } = await (await machineWith({})).start();
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/JupyterLab was not found.*micromamba.*uv.*python3-venv/s);
  });

  test("points to the log when every route fails", async () => {
    const { start, read } = await machineWith({ uv: FAILS });
    expect((await start()).stderr).toMatch(/failed with uv.*\.shufflebook\/jupyterlab-install\.log/);
    expect(read(".shufflebook/jupyterlab-install.log")).toContain("no network");
  });

  test("JupyterLab's own scripts stay CommonJS inside a workbook of ES modules", async () => {
    const { start, write, prefix } = await machineWith({ mamba: INSTALLS });
    await start();
    write("package.json", '{ "type": "module" }');
    write(".shufflebook/jupyterlab/lib/yarn.js", "console.log(typeof require)");
    expect((await execa(process.execPath, [join(prefix, "lib/yarn.js")])).stdout).toBe("function");
  });

  test("stops JupyterLab when the shell that npm ran it in is killed", async () => {
    const { root } = await machineWith({
      "jupyter-lab": program(`
        if (args[0] === "--version") return console.log("4.4.0");
        process.on("SIGTERM", () => { console.log("stopped"); process.exit(); });
        setTimeout(() => {}, 100_000);
        console.log("up");`),
    });
    const script = ['"$0" "$1" start; exit', process.execPath, packagePath("bin/shufflebook.js")];
    const env = { PATH: join(root, "tools"), npm_lifecycle_event: "start" };
    const shell = execa("/bin/sh", ["-c", ...script], { cwd: root, env, reject: false });
    shell.stdout.once("data", () => shell.kill());
    expect((await shell).stdout).toBe("up\nstopped");
  });

  test("exits with JupyterLab's code", async () => {
    const crashing = program('args[0] === "--version" ? console.log("4.4.0") : process.exit(5);');
    expect((await (await machineWith({ "jupyter-lab": crashing })).start()).exitCode).toBe(5);
  });
});
