/**
 * Grades an exercise, a lesson's exercises ("02") or all of them, and shows the result. An exercise that fails is a
 * result like any other: only a name that matches nothing throws.
 */
export async function grade(name?: string): Promise<void> {
  // Loaded on first use, so that importing the library does not pay for the grader.
  const { gradeInCell } = await import("./grade-in-cell.js");
  await gradeInCell(name);
}
