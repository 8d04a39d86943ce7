// mapPartitions opens one connection for each partition, and coalesce brings those down to what the database allows.
// With the whole partition in hand, one query can ask about all its codes.

import type { RDD } from "shufflebook";

export function describe(codes: RDD<string>, url: string): RDD<[string, string | null]> {
  return codes.coalesce(8).mapPartitions(
    async (all, { url }) => {
      const { Client } = await import("pg");
      const client = new Client(url);
      await client.connect();
      try {
        const { rows } = await client.query("SELECT code, description FROM plate_types WHERE code = ANY($1)", [all]);
        const names = new Map<string, string>(rows.map((row) => [row.code, row.description]));
        return all.map((code): [string, string | null] => [code, names.get(code) ?? null]);
      } finally {
        await client.end();
      }
    },
    { url },
  );
}
