import { join } from "node:path";
import { WorkbookError } from "../errors.js";
import { writeAtomically } from "../files.js";
import { Random } from "./random.js";
import { PLATE_TYPES, vehicle } from "./vehicles.js";
import { issueDates, violation } from "./violations.js";

export interface TicketOptions {
  directory: string;
  /** The total over both years. */
  rows: number;
  seed: number;
}

export const YEARS = [2015, 2016];
const MAX_ROWS = 500_000_000; // Beyond this the fleet would run out of plate ids.
const MAX_SEED = 2 ** 32 - 1;
const TICKETS_PER_PLATE = 4.8;
const FIRST_SUMMONS = 7_000_000_000;
const CHUNK_LENGTH = 1 << 18;

const HEADER =
  "Summons Number,Plate ID,Registration State,Plate Type,Issue Date,Violation Code,Vehicle Body Type,Vehicle Make," +
  "Issuing Agency,Violation Location,Violation Precinct,Issuer Code,Violation Time,Violation County,House Number," +
  "Street Name,Law Section,Vehicle Color,Vehicle Year,Feet From Curb\n";

export const COLUMNS = HEADER.trimEnd().split(",");

/** Writes synthetic parking tickets to 2015.csv and 2016.csv. The same rows and seed give the same bytes. */
export async function generateTickets({ directory, rows, seed }: TicketOptions): Promise<void> {
  checkSize({ rows, seed });
  const files = YEARS.map((year, index) => {
    const [first, end] = [index, index + 1].map((boundary) => Math.ceil((rows * boundary) / YEARS.length));
    return [join(directory, `${year}.csv`), csvChunks({ year, first, count: end - first, total: rows, seed })];
  });
  await writeAtomically(Object.fromEntries(files));
}

export function checkSize({ rows, seed }: { rows: number; seed: number }): void {
  if (!Number.isInteger(rows) || rows < 1 || rows > MAX_ROWS) {
    throw new WorkbookError(`rows must be a whole number from 1 to ${MAX_ROWS.toLocaleString("en-US")}, not ${rows}.`);
  }
  if (!Number.isInteger(seed) || seed < 0 || seed > MAX_SEED) {
    throw new WorkbookError(`seed must be a whole number from 0 to ${MAX_SEED}, not ${seed}.`);
  }
}

interface YearOfTickets {
  year: number;
  /** How many tickets the earlier years have. */
  first: number;
  count: number;
  total: number;
  seed: number;
}

function* csvChunks({ year, first, count, total, seed }: YearOfTickets): Generator<string> {
  const random = new Random(seed, -year);
  const dates = issueDates(year);
  const fleet = Math.ceil(total / TICKETS_PER_PLATE);
  // The first vehicles are one of each plate type. Each gets one ticket a year, so that even a small file has them all.
  const rollCallGap = Math.max(1, Math.floor(count / PLATE_TYPES.length));

  let chunk = HEADER;
  for (let row = 0; row < count; row++) {
    const onRollCall = row % rollCallGap === 0 && row / rollCallGap < PLATE_TYPES.length;
    // The power favours low numbers: a few vehicles collect hundreds of tickets, most a handful.
    const index = onRollCall ? row / rollCallGap : PLATE_TYPES.length + Math.floor(fleet * random.next() ** 1.4);
    const car = vehicle(seed, index);
    const what = violation(random);
    chunk +=
      `${FIRST_SUMMONS + first + row},${car.plateId},${car.state},${car.plateType},${dates.draw(random)},` +
      `${what.code},${car.body},${car.make},${what.agency},${what.location},${what.precinct},${what.issuerCode},` +
      `${what.time},${what.county},${what.houseNumber},${what.street},${what.lawSection},${car.colour},${car.year},` +
      `${what.feetFromCurb}\n`;
    if (chunk.length >= CHUNK_LENGTH) {
      yield chunk;
      chunk = "";
    }
  }
  yield chunk;
}
