/* global window, MiniSearch, SECTIONS, termsOf, pairsOf */
// Ranks the sections for a query. Any one term is enough for a match, and rare terms count for most.

/** What a match is worth in each field. `subject` is a section's own heading, and `context` those above it. */
const FIELD_WEIGHTS = { subject: 2.2, context: 0.8, text: 1, code: 0.4, folded: 0.5 };
const PAIR_WEIGHT = 0.5;
/** A query that is the very name of a term or a member, such as `lineage` or `F.explode`, is asking for that. */
const NAME_WEIGHT = 4;
const SHORT_NAME_WEIGHT = 1.8;
/** A query of more words than this describes a problem, and is hardly asking for the meaning of one of them. */
const MOST_WORDS_IN_LOOKUP = 3;
const NAME_IN_SENTENCE_WEIGHT = 0.3;

const termsAndPairsOf = (text) => [...termsOf(text), ...pairsOf(text)];
const isPair = (term) => term.includes(" ") && !term.startsWith("~");

/** Almost any complaint may have the vague words, so they only decide between sections that match the rest. */
const VAGUE_TERMS = new Set(termsOf("slow job too many large small still take time run keep all high"));
const VAGUE_WEIGHT = 0.4;

function weightOf(term) {
  if (isPair(term)) return PAIR_WEIGHT;
  return VAGUE_TERMS.has(term) ? VAGUE_WEIGHT : 1;
}

/** For each term, the number of fields that have it. */
const termCounts = new Map();

const searchIndex = new MiniSearch({
  fields: Object.keys(FIELD_WEIGHTS),
  tokenize(text) {
    const terms = termsAndPairsOf(text);
    for (const term of new Set(terms)) termCounts.set(term, (termCounts.get(term) ?? 0) + 1);
    return terms;
  },
  processTerm: (term) => term,
});
searchIndex.addAll(SECTIONS.map((section, id) => ({ ...section, id })));

function nameWeightOf({ isName, heading }, query) {
  if (!isName) return 1;
  const isSentence = query.split(/\s+/).length > MOST_WORDS_IN_LOOKUP && !/^what (is|are|does)\b/i.test(query);
  if (isSentence) return NAME_IN_SENTENCE_WEIGHT;
  const wanted = query.toLowerCase().replace(/\(\)$/, "");
  const name = heading.toLowerCase();
  if (name === wanted) return NAME_WEIGHT;
  return name.endsWith(`.${wanted}`) ? SHORT_NAME_WEIGHT : 1;
}

/** How much these terms say, together. "task" says little in this course, and "gzip" a lot. */
function informationIn(terms) {
  const rarities = terms.map((term) => weightOf(term) * Math.log(1 + SECTIONS.length / (termCounts.get(term) ?? 1)));
  return rarities.reduce((total, rarity) => total + rarity, 0);
}

/** The sections that match, best first, each with the fields in which each term was found. */
window.rankSections = (query) => {
  // A word that no page has may be misspelt or unfinished. The others are taken as they are.
  const isUnknownWord = (term) => /^\p{L}{4,}$/u.test(term) && !termCounts.has(term);
  const results = searchIndex.search(query, {
    tokenize: (text) => [...new Set(termsAndPairsOf(text))],
    boost: FIELD_WEIGHTS,
    boostTerm: weightOf,
    boostDocument: (id) => SECTIONS[id].weight * nameWeightOf(SECTIONS[id], query),
    prefix: isUnknownWord,
    fuzzy: (term) => isUnknownWord(term) && term.length > 4 && 0.2,
  });
  const ranked = results.map(({ id, match, score, queryTerms }) => {
    // MiniSearch multiplies a score by the number of terms found. What those terms say is a better measure.
    const found = informationIn(queryTerms.filter((term) => !isPair(term)));
    return { section: SECTIONS[id], match, score: (score / queryTerms.length) * found };
  });
  return ranked.sort((a, b) => b.score - a.score);
};
