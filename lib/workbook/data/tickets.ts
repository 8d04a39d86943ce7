import { fileSystem, join, threads } from "#platform";
import { draftOf, removeAbandonedDrafts } from "./drafts.js";
import type { GeneratorOptions } from "./generator.js";
import { Random } from "./random.js";
import { checkSize, YEARS } from "./size.js";
import { PLATE_TYPES, vehicle } from "./vehicles.js";
import { issueDates, violation } from "./violations.js";

export interface TicketOptions extends GeneratorOptions {
  /** The total over both years. */
  rows: number;
  seed: number;
}

const TICKETS_PER_PLATE = 4.8;
const FIRST_SUMMONS = 7_000_000_000;
const CHUNK_LENGTH = 1 << 18;

const HEADER =
  "Summons Number,Plate ID,Registration State,Plate Type,Issue Date,Violation Code,Vehicle Body Type,Vehicle Make," +
  "Issuing Agency,Violation Location,Violation Precinct,Issuer Code,Violation Time,Violation County,House Number," +
  "Street Name,Law Section,Vehicle Color,Vehicle Year,Feet From Curb\n";

export const COLUMNS = HEADER.trimEnd().split(",");

/** Writes synthetic parking tickets to 2015.csv and 2016.csv. The same rows and seed give the same bytes. */
export async function generateTickets({ directory, rows, seed, onProgress }: TicketOptions): Promise<void> {
  checkSize({ rows, seed });
  fileSystem.makeFolders(directory);
  removeAbandonedDrafts(directory);
  const paths = YEARS.map((year) => join(directory, `${year}.csv`));
  const drafts = paths.map(draftOf);
  const ticketsBefore = (yearIndex: number): number => Math.ceil((rows * yearIndex) / YEARS.length);
  try {
    for (const [index, year] of YEARS.entries()) {
      const first = ticketsBefore(index);
      const count = ticketsBefore(index + 1) - first;
      await writeYear(drafts[index], { year, first, count, total: rows, seed }, onProgress);
    }
    for (const [index, path] of paths.entries()) fileSystem.rename(drafts[index], path);
  } finally {
    for (const draft of drafts) fileSystem.removeFile(draft);
  }
}

async function writeYear(path: string, tickets: YearOfTickets, onProgress: TicketOptions["onProgress"]): Promise<void> {
  const encoder = new TextEncoder();
  const file = fileSystem.create(path);
  try {
    for (const { text, rowsSoFar } of csvChunks(tickets)) {
      file.write(encoder.encode(text));
      onProgress?.((tickets.first + rowsSoFar) / tickets.total);
      await threads.yieldToMessages();
    }
  } finally {
    file.close();
  }
}

interface Chunk {
  text: string;
  /** How many of the year's tickets are in this chunk and those before it. */
  rowsSoFar: number;
}

interface YearOfTickets {
  year: number;
  /** How many tickets the earlier years have. */
  first: number;
  count: number;
  total: number;
  seed: number;
}

function* csvChunks({ year, first, count, total, seed }: YearOfTickets): Generator<Chunk> {
  const random = new Random(seed, -year);
  const dates = issueDates(year);
  const fleet = Math.ceil(total / TICKETS_PER_PLATE);
  // The first vehicles are one of each plate type. Evenly spaced rows are reserved for them, one each a year, so that
  // even a small file has every type.
  const reservedRowGap = Math.max(1, Math.floor(count / PLATE_TYPES.length));

  let chunk = HEADER;
  for (let row = 0; row < count; row++) {
    const isReservedRow = row % reservedRowGap === 0 && row / reservedRowGap < PLATE_TYPES.length;
    // The power favours low numbers: a few vehicles collect hundreds of tickets, most a handful.
    const index = isReservedRow ? row / reservedRowGap : PLATE_TYPES.length + Math.floor(fleet * random.next() ** 1.4);
    const car = vehicle(seed, index);
    const offence = violation(random);
    chunk +=
      `${FIRST_SUMMONS + first + row},${car.plateId},${car.state},${car.plateType},${dates.draw(random)},` +
      `${offence.code},${car.body},${car.make},${offence.agency},${offence.location},${offence.precinct},${offence.issuerCode},` +
      `${offence.time},${offence.county},${offence.houseNumber},${offence.street},${offence.lawSection},${car.colour},${car.year},` +
      `${offence.feetFromCurb}\n`;
    if (chunk.length >= CHUNK_LENGTH) {
      yield { text: chunk, rowsSoFar: row + 1 };
      chunk = "";
    }
  }
  yield { text: chunk, rowsSoFar: count };
}
