import { existsSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import which from "which";
import { WorkbookError } from "../errors.js";
import { readIfPresent } from "../files.js";
import { CONDA_TOOLS, condaCreate, install } from "../install.js";
import { progress, withProgress } from "../progress.js";
import { fromRoot, statePath } from "../root.js";

export interface Spark {
  readonly home: string;
  /** Set when Java had to be installed too. */
  readonly javaHome?: string;
}

/** PySpark's Connect client needs grpcio-status and zstandard. With them, every lesson's PySpark snippet runs too. */
const SPARK_PACKAGES = ["pyspark=4.1.2", "grpcio-status", "zstandard"];
const JAVA_PACKAGES = ["openjdk=17"];
/** The major versions of Java that Spark 4.1 runs on. */
const JAVA_VERSIONS = [17, 21];

async function hasJava(): Promise<boolean> {
  const { JAVA_HOME } = process.env;
  const { stderr = "" } = await execa(JAVA_HOME ? join(JAVA_HOME, "bin", "java") : "java", ["-version"], {
    reject: false,
    stdin: "ignore",
  });
  return JAVA_VERSIONS.includes(Number(/version "(\d+)/.exec(stderr)?.[1]));
}

/** Installs a conda environment inside the workbook, unless it is there. Gives its folder that `patterns` match. */
async function provide(
  root: string,
  name: string,
  packages: readonly string[],
  patterns: readonly string[],
): Promise<string> {
  const prefix = statePath(root, name);
  const [spec] = packages;
  const found = (): string | undefined =>
    globSync([...patterns], { cwd: prefix, absolute: true, onlyDirectories: true, expandDirectories: false })
      .map((path) => resolve(path))
      .sort()
      .at(-1);
  // The stamp is written last, so an interrupted install has none and is done again.
  const stamp = join(prefix, ".installed");
  const wanted = `${packages.join(" ")} ${prefix}`;
  const installed = (await readIfPresent(stamp)) === wanted && found();
  if (installed) return installed;

  const log = statePath(root, `${name}-install.log`);
  await mkdir(statePath(root), { recursive: true });
  await writeFile(log, "");
  let cause = `${spec} is not installed, and neither is micromamba, mamba or conda, which could install it.`;
  for (const tool of CONDA_TOOLS) {
    const path = await which(tool, { nothrow: true });
    if (!path) continue;
    await rm(prefix, { recursive: true, force: true });
    const title = `Installing ${spec} in ${fromRoot(root, prefix)} with ${tool} (once; a few minutes)`;
    const problem = await withProgress(title, () => install([condaCreate(path, prefix, [...packages])], log));
    const folder = !problem && found();
    if (folder) {
      await writeFile(stamp, wanted);
      return folder;
    }
    progress(`${tool} failed: ${problem ?? "it installed nothing that can be used"}`);
    cause = `Installing ${spec} failed. Check your connection, and ${fromRoot(root, log)}.`;
  }
  throw new WorkbookError(
    `${cause}\nInstall micromamba (https://mamba.readthedocs.io), or install Spark 4 and Java 17 yourself and set SPARK_HOME and JAVA_HOME.`,
  );
}

function holdsSpark4(folder: string): boolean {
  return existsSync(folder) && globSync("jars/spark-connect_*-4.*.jar", { cwd: folder }).length > 0;
}

/** The Spark at `SPARK_HOME`, or else one inside the project. */
export async function provideSpark(root: string): Promise<Spark> {
  const { SPARK_HOME } = process.env;
  if (SPARK_HOME && !holdsSpark4(SPARK_HOME))
    throw new WorkbookError(
      `SPARK_HOME is ${SPARK_HOME}, which holds no Spark 4: it has no jars/spark-connect_*.jar. Correct it, or unset it.`,
    );
  const home = SPARK_HOME
    ? resolve(SPARK_HOME)
    : await provide(root, "spark", SPARK_PACKAGES, ["lib/python3*/site-packages/pyspark", "Lib/site-packages/pyspark"]);
  if (await hasJava()) return { home };
  return { home, javaHome: await provide(root, "java", JAVA_PACKAGES, ["lib/jvm", "Library/lib/jvm"]) };
}
