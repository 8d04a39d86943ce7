import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomically } from "../files.js";
import { interruptModeOn, KERNEL, kernelCommand } from "../kernel/spec.js";
import { packagePath, statePath } from "../root.js";

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

/** The files that make extension.js an extension of the JupyterLab whose data is in this folder. */
async function extensionFiles(data: string): Promise<Record<string, string>> {
  const script = await readFile(packagePath("lib/workbook/lab/extension.js"), "utf8");
  // Browsers keep an extension's files for good, so a changed script needs a new name.
  const load = `extension.${createHash("sha256").update(script).digest("hex").slice(0, 16)}.js`;
  const manifest = {
    name: "shufflebook",
    version: "1.0.0",
    description: "Follows links to their sections, and reloads an exercise that was reset.",
    jupyterlab: { extension: true, _build: { load, extension: "./extension" } },
  };
  const folder = join(data, "labextensions", manifest.name);
  return { [join(folder, load)]: script, [join(folder, "package.json")]: json(manifest) };
}

/**
 * Registers the kernel and writes Jupyter's settings, all inside the project, and gives the environment that points
 * Jupyter at them. The settings are files rather than flags so that the user's own flags override them.
 */
export async function configureJupyter(root: string, firstLesson: string | undefined): Promise<Record<string, string>> {
  const [config, data, runtime, ipython] = ["config", "data", "runtime", "ipython"].map((folder) =>
    statePath(root, "jupyter", folder),
  );

  const { name, ...kernel } = KERNEL;
  const spec = {
    ...kernel,
    argv: kernelCommand(root, "{connection_file}"),
    interrupt_mode: interruptModeOn(process.platform),
  };
  const server = {
    ServerApp: {
      ip: "127.0.0.1",
      root_dir: root,
      allow_root: true, // Containers often have no other user.
      answer_yes: true, // One Ctrl-C stops it.
    },
    MappingKernelManager: { default_kernel_name: name },
    // Nothing may reach outside: no news, no update check, no list of extensions.
    LabApp: {
      default_url: firstLesson ? `/lab/tree/${encodeURI(firstLesson)}` : "/lab",
      news_url: null,
      check_for_updates_class: "jupyterlab.NeverCheckForUpdate",
      extension_manager: "readonly",
    },
  };
  const page = { buildCheck: false, disabledExtensions: { "@jupyterlab/apputils-extension:announcements": true } };
  // Overrides replace only JupyterLab's defaults, so a setting that the user has chosen still wins.
  const defaults = { "@jupyterlab/docmanager-extension:plugin": { defaultViewers: { markdown: "Markdown Preview" } } };

  await writeAtomically({
    [join(data, "kernels", name, "kernel.json")]: json(spec),
    [join(config, "jupyter_server_config.json")]: json(server),
    [join(config, "labconfig", "page_config.json")]: json(page),
    [join(config, "labconfig", "default_setting_overrides.json")]: json(defaults),
    ...(await extensionFiles(data)),
  });

  return {
    JUPYTER_CONFIG_DIR: config,
    JUPYTER_CONFIG_PATH: config,
    JUPYTER_DATA_DIR: data,
    JUPYTER_PATH: data,
    JUPYTER_RUNTIME_DIR: runtime,
    IPYTHONDIR: ipython,
  };
}
