import { fileSystem, join } from "#platform";
import { from } from "arquero";
import { sum } from "../../values/sum.js";
import { filesAt } from "../../sources/listing.js";
import { generateTickets } from "../data/tickets.js";
import { courseFile } from "./course-file.js";
import type { Exercise, Variation } from "./exercise.js";
import { readCsvFile, readCsvFolder, type TextRow } from "./rows.js";

export interface DataSet {
  readonly rows: number;
  readonly seed: number;
}

/** A grader uses several data sets, so that an answer pasted from one of them fails on the others. */
export const DATA_SETS: readonly DataSet[] = [
  { rows: 20_000, seed: 11 },
  { rows: 9_000, seed: 12 },
  { rows: 13_000, seed: 13 },
];

export const PLATE_TYPES = courseFile("data/plate_types.csv");

/** Two CSV files of tickets, and the rows in them. */
interface TicketFiles {
  readonly directory: string;
  readonly rows: readonly TextRow[];
  readonly bytes: number;
  readonly bytesOfLargerFile: number;
}

/** A data set with one exercise's changes made to it, and that exercise's right answer. */
export interface TrialData extends TicketFiles, Variation {
  readonly expected: readonly object[];
}

function ticketFiles(directory: string, rows: readonly TextRow[]): TicketFiles {
  const sizes = filesAt(directory, false).map(({ bytes }) => bytes);
  return { directory, rows, bytes: sum(sizes), bytesOfLargerFile: Math.max(...sizes) };
}

function writeTickets(directory: string, rows: readonly TextRow[]): TicketFiles {
  const middle = Math.ceil(rows.length / 2);
  fileSystem.makeFolders(directory);
  fileSystem.write(join(directory, "first-half.csv"), from(rows.slice(0, middle)).toCSV());
  fileSystem.write(join(directory, "second-half.csv"), from(rows.slice(middle)).toCSV());
  return ticketFiles(directory, rows);
}

/** The value under the key. The first time, `make` computes it. */
function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Writes each data set once, and works out an exercise's right answer to it once. */
export class DataSetStore {
  private readonly generated = new Map<DataSet, Promise<TicketFiles>>();
  private readonly byExercise = new Map<Exercise<never>, Map<DataSet, Promise<TrialData>>>();
  private readonly plateTypes = readCsvFile(PLATE_TYPES);
  private directoryCount = 0;

  constructor(private readonly folder: string) {}

  dataFor(exercise: Exercise<never>, dataSet: DataSet): Promise<TrialData> {
    const ofExercise = remembered(this.byExercise, exercise, () => new Map());
    return remembered(ofExercise, dataSet, () => this.adapt(exercise, dataSet));
  }

  private async adapt(exercise: Exercise<never>, dataSet: DataSet): Promise<TrialData> {
    const variation: Variation = { oneOf: (...choices) => choices[dataSet.seed % choices.length] };
    const generated = await remembered(this.generated, dataSet, () => this.generate(dataSet));
    const changed = exercise.awkward?.(generated.rows, variation);
    const files = changed ? writeTickets(this.newDirectory(), changed) : generated;
    return { ...files, ...variation, expected: exercise.expected(files.rows, this.plateTypes) };
  }

  private async generate(dataSet: DataSet): Promise<TicketFiles> {
    const directory = this.newDirectory();
    await generateTickets({ directory, ...dataSet });
    return ticketFiles(directory, readCsvFolder(directory));
  }

  private newDirectory(): string {
    return join(this.folder, `data-${this.directoryCount++}`, "parking");
  }
}
