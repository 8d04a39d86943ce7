// TODO(grader)
const missing = (): never => {
  throw new Error("TODO(grader)");
};
export { missing as grade, missing as hint, missing as resetExercise, missing as showSolution };
