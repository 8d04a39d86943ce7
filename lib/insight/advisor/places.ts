import type { OperatorFacts } from "../../records/facts.js";
import { rowsInto, succeededTasks, type JobRecord, type OperatorRecord, type StageRecord } from "../../records/job.js";
import type { OperatorRole } from "../../records/roles.js";
import { sum } from "../../values/sum.js";

// Ways of finding operators in a job, and of walking from one to the next.

/** An operator together with the stage that it is in. */
export interface Place<Facts = OperatorFacts | undefined> {
  readonly stage: StageRecord;
  readonly operator: OperatorRecord;
  readonly facts: Facts;
}

export type FactsOf<Kind> = Extract<OperatorFacts, { kind: Kind }>;

/** A `sample` stage is left out, since it only repeats the operators of the stage after it. */
export const workingStages = (job: JobRecord): StageRecord[] => job.stages.filter(({ kind }) => kind !== "sample");

export const placesIn = (stages: readonly StageRecord[]): Place[] =>
  stages.flatMap((stage) => stage.operators.map((operator) => ({ stage, operator, facts: operator.facts })));

export function placesWith<Kind extends OperatorFacts["kind"]>(
  stages: readonly StageRecord[],
  kind: Kind,
): Place<FactsOf<Kind>>[] {
  return placesIn(stages).filter((place): place is Place<FactsOf<Kind>> => place.facts?.kind === kind);
}

export const inputsOf = ({ stage, operator }: Place): Place[] =>
  operator.inputs.map((position) => ({
    stage,
    operator: stage.operators[position],
    facts: stage.operators[position].facts,
  }));

/** The operators that an operator's rows go on to pass in their stage, in order. */
export function operatorsAfter({ stage, operator }: Place): OperatorRecord[] {
  const position = stage.operators.indexOf(operator);
  const next = stage.operators.find(({ inputs }) => inputs.includes(position));
  return next ? [next, ...operatorsAfter({ stage, operator: next, facts: next.facts })] : [];
}

const PLAIN_ROLES: readonly OperatorRole[] = ["project", "filter", "sort", "adaptiveRead", "udf"];

/** Whether an operator takes each row as it comes, or only sorts. */
export const isPlain = ({ role }: OperatorRecord): boolean => PLAIN_ROLES.includes(role);

/** The operator that an operator's rows come from, with plain steps passed over. */
export function originOf(place: Place): Place {
  const [input] = inputsOf(place);
  return input && isPlain(place.operator) ? originOf(input) : place;
}

/** The stage of this job that wrote the shuffle which an operator reads. */
export const shuffleReadBy = (job: JobRecord, { operator }: Place): StageRecord | undefined =>
  job.stages.find(({ id, kind }) => kind === "shuffle" && id === operator.fromStage);

/** The operator that reads a stage's output. */
export const readerOf = (job: JobRecord, { id }: StageRecord): Place | undefined =>
  placesIn(workingStages(job)).find(({ operator }) => operator.fromStage === id);

/** Whether an operator ran in order to fill a cache. */
export const isInCache = (place: Place): boolean => operatorsAfter(place).some(({ role }) => role === "cacheRead");

export const rowsOfTasks = (stage: StageRecord): number[] => succeededTasks(stage).map(rowsInto);
export const rowsOfStage = (stage: StageRecord): number => sum(rowsOfTasks(stage));
