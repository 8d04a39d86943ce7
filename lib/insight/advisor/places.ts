import type { OperatorFacts } from "../../records/facts.js";
import { rowsInto, succeededTasks, type JobRecord, type OperatorRecord, type StageRecord } from "../../records/job.js";
import { sum } from "../../values/sum.js";

// Ways of finding operators in a job, and of walking from one to the next.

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

/** The operators that its rows go on to pass in their stage, in order. */
export function operatorsAfter({ stage, operator }: Place): OperatorRecord[] {
  const position = stage.operators.indexOf(operator);
  const next = stage.operators.find(({ inputs }) => inputs.includes(position));
  return next ? [next, ...operatorsAfter({ stage, operator: next, facts: next.facts })] : [];
}

/** Steps that take each row as it comes, or only sort. */
export const isPlain = ({ name }: OperatorRecord): boolean =>
  ["Project", "Filter", "Sort", "AQEShuffleRead", "BatchEvalJS"].includes(name);

/** The operator that its rows come from, with plain steps passed over. */
export const originOf = (place: Place): Place => (isPlain(place.operator) ? originOf(inputsOf(place)[0]) : place);

/** The stage of this job that wrote the shuffle which an operator reads. */
export const shuffleReadBy = (job: JobRecord, { operator }: Place): StageRecord | undefined =>
  job.stages.find(({ id, shuffle }) => shuffle && id === operator.fromStage);

export const readerOf = (job: JobRecord, { id }: StageRecord): Place | undefined =>
  placesIn(workingStages(job)).find(({ operator }) => operator.fromStage === id);

export const isInCache = (place: Place): boolean => operatorsAfter(place).some(({ facts }) => facts?.kind === "cache");

export const rowsOfTasks = (stage: StageRecord): number[] => succeededTasks(stage).map(rowsInto);
export const rowsOfStage = (stage: StageRecord): number => sum(rowsOfTasks(stage));
