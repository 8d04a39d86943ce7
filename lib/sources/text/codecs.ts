import { compression } from "#platform";

/** A way of compressing a whole text file, under the name that the `compression` option gives it. */
export type Codec = "gzip" | "deflate" | "bzip2" | "zstd" | "lz4" | "snappy";

/** Spark picks a file's codec by how its name ends, in upper or lower case, and never by its content. */
export const ENDINGS: Readonly<Record<Codec, readonly string[]>> = {
  gzip: [".gz", ".gzip"],
  deflate: [".deflate"],
  bzip2: [".bz2"],
  zstd: [".zst", ".zstd"],
  lz4: [".lz4"],
  snappy: [".snappy"],
};

const CODECS = Object.keys(ENDINGS) as Codec[];

export function codecOfFile(path: string): Codec | undefined {
  const ending = path.slice(path.lastIndexOf(".")).toLowerCase();
  return CODECS.find((codec) => ENDINGS[codec].includes(ending));
}

export type WrittenCodec = Extract<Codec, "gzip" | "deflate">;

/** Compresses the next piece of one file. */
export type Compress = (bytes: Uint8Array, endsFile: boolean) => void;

/** Gives a function that starts a file, whose compressed bytes go to `emit`. */
export async function compressorOf(
  codec: WrittenCodec | undefined,
): Promise<(emit: (bytes: Uint8Array) => void) => Compress> {
  if (codec === undefined) return (emit) => emit;
  // A gzip file may be several compressed pieces end to end, so each piece is compressed alone.
  if (codec === "gzip")
    return (emit) => {
      let isEmpty = true;
      return (bytes) => {
        if (bytes.length > 0 || isEmpty) emit(compression.gzip(bytes));
        isEmpty = false;
      };
    };
  // Most readers of deflate stop after the first such piece, so this file is one stream.
  const { Zlib } = await import("fflate");
  return (emit) => {
    const stream = new Zlib((bytes) => emit(bytes));
    return (bytes, endsFile) => stream.push(bytes, endsFile);
  };
}
