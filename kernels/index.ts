// The engine's hottest loops, in AssemblyScript. lib/columns/kernels.ts explains how JavaScript calls them.
//
// Every `usize` parameter is an address in the kernels' memory, and the address 0 stands for an array that is absent. A
// kernel writes its results into arrays that the caller has allocated, and checks no bounds unless its comment says so.
//
// lib/columns/kernel-signatures.ts is generated from these exports: `npm test -- tests/engine/kernels/signatures -u`.

export { allocateForJavaScript as allocate, copy, fill, release, repeatFirst } from "./memory";
export { copyAvroValues, decodeAvroDecimals, decodeAvroVarints, findAvroFields, findAvroItems } from "./avro-read";
export { encodeAvroValues } from "./avro-write";
export { encodeBlocks } from "./blocks";
export { combineBytes, compareNumbers, compareTexts, negateBooleans, testRange } from "./compare";
export { blend, connectColumns, countRowsWith, testValidity } from "./logic";
export { addDays, writeDateParts } from "./calendar";
export { addToSmallTotals, magnitudeBound, readSmallTotals } from "./small-totals";
export { addToSlots, findFirstInSlots, isAllNull, measureSpan } from "./distinct";
export { keepLeastInGroups, readLeastOfGroups } from "./extremes";
export { combineDoubles, hasZeroDouble } from "./doubles";
export { addLongs, areWithin, divideLongs, intsToLongs, longsToInts, multiplyLongs } from "./longs";
export {
  changeCase,
  countCharacters,
  countParts,
  cutAllParts,
  cutPart,
  cutSpaces,
  cutSubstrings,
  isAllAscii,
  joinStrings,
  locateText,
  matchPieces,
  replaceText,
} from "./strings";
export {
  addLongsToTotals,
  addWideDecimalsToTotals,
  divideToWide,
  longsToWideDecimals,
  readExactTotals,
  truncateWideDecimals,
  wideDecimalsToLongs,
  writeWideOffsets,
} from "./wide-decimals";
export { codeCells, findCells, findOddRecord } from "./csv";
export { numberWholeNumbers } from "./dense";
export { numberCloseKeys } from "./dense-grid";
export { copyEntries, listUsedEntries, measureEntries, textBytes } from "./entries";
export { findRowBounds, foldFrames } from "./frames";
export { decodeHybrid, encodeHybrid, isOneRun } from "./hybrid";
export { bufferBytes, joinText, joinValidity, joinValues, openBlocks } from "./join-blocks";
export { joinColumns, joinElements, measureJoined } from "./join-texts";
export { copyJsonStrings, findItems, findMembers } from "./json";
export { findNovelRecords } from "./json-shapes";
export { findFirstRows, numberKeys, readKeyColumn, writeKeyColumn } from "./key-table";
export { findLists, keepSlotsAbove, levelsOfRows, markDefined, placeValues } from "./levels";
export { dropBlankLines, findLineBreaks, listLines } from "./lines";
export {
  findInLists,
  locateElements,
  measureLists,
  ownersToOffsets,
  pairWithResults,
  sizesToOffsets,
  writeOwners,
  writePositions,
} from "./lists";
export { completeMatches, countMatches, expandMatches, indexRows, pairUp, spansOfKeys } from "./matches";
export { countRowsBefore, mergeKeys } from "./merge";
export { foldMurmur3, hashesToPartitions } from "./murmur3";
export { findExtremes, findLeastInGroups, findRuns } from "./ordered";
export { parseSpans } from "./parse-values";
export { decodePlainStrings, encodePlainStrings } from "./plain";
export { quoteEntries } from "./quote";
export { findRanges } from "./ranges";
export {
  addToAll,
  clampRows,
  connect,
  copyNulls,
  countUp,
  gather,
  gatherValidity,
  isCountingUp,
  numberChosenRows,
  selectRows,
  selectZeros,
  writeRange,
} from "./rows";
export { compressSnappy, uncompressSnappy } from "./snappy";
export { sortRows } from "./sort";
export { bigEndianToLongs, bigEndianToWide, int96ToMicros, millisToMicros } from "./stored-numbers";
export { copySpans, dropNullSpans, measureSpans, validityOfSpans } from "./spans";
export { spellValues } from "./spell-values";
export { numberStrings } from "./string-table";
export { freezeTable, newTable, releaseTable, tableBytes, tableKeys, tableOffsets, tableSize } from "./table";
export { addToGroups, clearTotals, countInGroups, magnitudeOf, readTotals, toDoubles } from "./totals";
export { foldXxhash64 } from "./xxhash64";
