import { join } from "node:path";
import { writeAtomically } from "../files.js";
import { KERNEL, kernelCommand } from "../kernel/spec.js";
import { statePath } from "../root.js";

/**
 * Registers the kernel and writes Jupyter's settings, all inside the project, and gives the environment that points
 * Jupyter at them. They are files rather than flags so that the user's own flags override them.
 */
export async function configureJupyter(root: string, firstLesson: string | undefined): Promise<Record<string, string>> {
  const [config, data, runtime, ipython] = ["config", "data", "runtime", "ipython"].map((folder) =>
    statePath(root, "jupyter", folder),
  );

  const { name, ...kernel } = KERNEL;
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

  const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
  await writeAtomically({
    [join(data, "kernels", name, "kernel.json")]: json({ ...kernel, argv: kernelCommand(root, "{connection_file}") }),
    [join(config, "jupyter_server_config.json")]: json(server),
    [join(config, "labconfig", "page_config.json")]: json(page),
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
