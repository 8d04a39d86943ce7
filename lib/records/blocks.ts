/** One block of a file in a block file system, and where its replicas are. */
export interface BlockReport {
  /** The name of the file that it is part of. */
  readonly file: string;
  /** Its name, such as `blk_0`. */
  readonly block: string;
  /** Its size. A file's last block may be short. */
  readonly bytes: number;
  /** The live nodes that have a replica. */
  readonly nodes: readonly number[];
  /** How many nodes should have one. */
  readonly replication: number;
}
