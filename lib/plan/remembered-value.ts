// Plans and expressions never change once made, so a fact about one needs working out only once. Without that, every
// rule would work it out again at every level above, and the cost of planning would grow with the cube of a plan's
// length.

/** Wraps `compute` so that it runs once for each object. The answer is kept for as long as the object lives. */
export function remembered<Subject extends object, Fact>(
  compute: (subject: Subject) => Fact,
): (subject: Subject) => Fact {
  const facts = new WeakMap<Subject, Fact>();
  return (subject) => {
    const known = facts.get(subject);
    if (known !== undefined) return known;
    const fact = compute(subject);
    facts.set(subject, fact);
    return fact;
  };
}
