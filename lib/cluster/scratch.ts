import { temporaryFolderIn } from "../sources/owners.js";
import { messageOf, SparkError } from "../values/errors.js";
import { fileSystem, host, join, resolve } from "#platform";

export function removeFolders(folders: readonly string[]): void {
  for (const folder of folders) fileSystem.removeTree(folder);
}

/** A session's temporary folders, which go when it stops or its process ends. */
export class Scratch {
  private readonly roots = new Map<string, string>();
  private readonly localFolders: string[];
  private cancelRemovalAtExit?: () => void;

  /** `localDir` is one folder, or several with commas between them. */
  constructor(localDir: string) {
    this.localFolders = localDir
      .split(",")
      .filter((folder) => folder.trim() !== "")
      .map((folder) => resolve(folder.trim()));
  }

  /** A path with this name in each local folder. Whoever first writes there creates it. */
  foldersFor(name: string): string[] {
    return this.localFolders.map((folder) => join(this.rootIn(folder, "spark.local.dir"), name));
  }

  /** The session's own folder inside `parent`, which `setting` named. */
  rootIn(parent: string, setting: string): string {
    const known = this.roots.get(parent);
    if (known) return known;
    try {
      const root = temporaryFolderIn(parent);
      this.roots.set(parent, root);
      this.cancelRemovalAtExit ??= host.atExit(this.remove);
      return root;
    } catch (error) {
      throw new SparkError("CANNOT_CREATE_LOCAL_FOLDER", `Cannot use ${parent}, from ${setting}: ${messageOf(error)}`);
    }
  }

  readonly remove = (): void => {
    this.cancelRemovalAtExit?.();
    removeFolders([...this.roots.values()]);
  };
}
