import { basename, fileSystem, host, resolve } from "#platform";
import { requirePositive, requireSize, requireText, type Size } from "../../api/arguments.js";
import { blocksOutput } from "../../insight/blocks-view.js";
import { display } from "../../insight/display/index.js";
import { liveNodes, nodeFolder, SCHEME } from "../../sources/blocks/layout.js";
import { formatNodes, putFile, reportBlocks, reReplicate } from "../../sources/blocks/name-node.js";
import { pathSuggestion, warnIfOutsideWorkbook } from "../../sources/missing-path.js";
import { SparkError } from "../../values/errors.js";
import type { BlockReport } from "../../records/blocks.js";

export interface BlockOptions {
  /** The size at which a file is cut, such as "8m". It is 128 MB by default. */
  readonly blockSize?: Size;
  /** How many nodes get a copy of each block, 3 by default. */
  readonly replication?: number;
}

const MOST_NODES = 32;
const MOST_BLOCKS = 10_000;

const isFile = (path: string): boolean => fileSystem.exists(path) && fileSystem.status(path).isFile();

/**
 * HDFS in miniature: files are cut into real blocks, and each is copied to several node folders. Executor N runs on
 * node N.
 */
export class BlockFileSystem {
  private readonly root: string;

  private constructor(
    private readonly folder: string,
    private readonly nodeCount: number,
    private readonly defaults: BlockOptions,
  ) {
    this.root = resolve(folder);
  }

  /**
   * Makes an empty block file system. One that is in the folder already is wiped, and a folder with anything else is
   * refused.
   */
  static format(
    folder: string,
    options: BlockOptions & {
      /** The number of nodes, 4 by default. */
      readonly nodes?: number;
    } = {},
  ): BlockFileSystem {
    const { nodes = 4, ...defaults } = options;
    if (requirePositive(nodes, "The number of nodes") > MOST_NODES)
      throw new SparkError("VALUE_NOT_BETWEEN", `There can be ${MOST_NODES} nodes at most, not ${nodes}.`);
    warnIfOutsideWorkbook(requireText(folder || undefined, "A folder"), host.workingFolder());
    formatNodes(resolve(folder), nodes);
    return new BlockFileSystem(folder, nodes, defaults);
  }

  /**
   * Copies a local file in, and gives the path by which `spark.read` finds it. By default a block is 128 MB, with 3
   * replicas.
   */
  put(
    file: string,
    options: BlockOptions & {
      /** The file's name in the block file system, if not its own. */
      readonly name?: string;
    } = {},
  ): string {
    const {
      name = basename(requireText(file, "A file")),
      blockSize = "128m",
      replication = 3,
    } = { ...this.defaults, ...options };
    if (!isFile(file)) {
      const suggestion = pathSuggestion(file, host.workingFolder(), { accepts: isFile });
      throw new SparkError(
        "PATH_NOT_FOUND",
        `There is no file at ${file}, looking from ${host.workingFolder()}.${suggestion}`,
      );
    }
    if (!/^[^/\\.][^/\\]*$/.test(name))
      throw new SparkError("INVALID_NAME", `A file's name cannot start with a dot or have a slash, as ${name} does.`);
    const layout = {
      blockSize: Math.ceil(requireSize(blockSize, "The block size")),
      replication: requirePositive(replication, "The replication"),
    };
    if (fileSystem.status(file).size / layout.blockSize > MOST_BLOCKS)
      throw new SparkError(
        "VALUE_NOT_BETWEEN",
        `${file} would be cut into over ${MOST_BLOCKS} blocks. Make them larger.`,
      );
    putFile(this.root, file, name, layout);
    return `${SCHEME}${this.folder}/${name}`;
  }

  /** Every block of every file, with the live nodes that hold it. */
  blocks(): BlockReport[] {
    return reportBlocks(this.root);
  }

  /** Draws which node has which block, and returns the same as `blocks()`. */
  show(): BlockReport[] {
    const blocks = this.blocks();
    display(blocksOutput(blocks, this.nodeCount, liveNodes(this.root)));
    return blocks;
  }

  /** Deletes these nodes' folders. Their executors go on, with no data of their own. */
  loseNodes(...nodes: number[]): void {
    const live = liveNodes(this.root);
    const unknownAt = nodes.findIndex((node) => !live.includes(node));
    if (unknownAt >= 0)
      throw new SparkError(
        "VALUE_NOT_ALLOWED",
        `There is no live node ${nodes[unknownAt]}. The live ones are [${live.join(", ")}].`,
      );
    for (const node of nodes) fileSystem.removeTree(nodeFolder(this.root, node));
  }

  /** Copies each block that is short of replicas to other live nodes, and gives the number of copies made. */
  reReplicate(): number {
    return reReplicate(this.root);
  }
}
