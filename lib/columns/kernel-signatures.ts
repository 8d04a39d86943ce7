// Generated from kernels/ by kernels/signatures.js. To update it, run `npm test -- tests/engine/kernels/signatures -u`.

/** A place in the kernels' memory. The optional tag lets arithmetic give an address, but keeps one from passing for a count. */
export type Address = number & { readonly tag?: "address" };

/** A number that is not an address. WebAssembly has no booleans, so a kernel takes and gives those as 0 and 1. */
export type Plain = number & { readonly tag?: "plain" };

export interface Kernels {
  /** Takes a 32-bit size, since JavaScript would have to pass a 64-bit one as a bigint. */
  allocate(size: Plain): Address;
  copy(to: Address, from: Address, size: Plain): undefined;
  fill(at: Address, byte: Plain, size: Plain): undefined;
  release(at: Address): undefined;
  /** Fills `size` bytes with copies of the first value, which is 1, 4 or 8 bytes wide. */
  repeatFirst(at: Address, width: Plain, size: Plain): undefined;
  /** Copies booleans, floats or doubles, which are stored as they are held. A null gets 0. */
  copyAvroValues(text: Address, starts: Address, length: Plain, width: Plain, values: Address): undefined;
  /** Decodes big-endian integers into longs or wide decimals. Says whether they all fit. A null gets 0. */
  decodeAvroDecimals(
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    width: Plain,
    values: Address,
  ): Plain;
  /** Decodes varints into ints or longs, each times `factor`. Says whether they all fit. A null gets 0. */
  decodeAvroVarints(
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    factor: Plain,
    width: Plain,
    values: Address,
  ): Plain;
  /**
   * Finds the fields of records, and says whether all is well. Each span is one record, or if there are `rowCounts`, a
   * block of that many. `slots` has each field's column in `fieldStarts` and `fieldEnds`, or -1 if it is not wanted.
   * Those hold one column of `rows` after another, and must start out as ABSENT.
   */
  findAvroFields(
    schema: Address,
    node: Plain,
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    rowCounts: Address,
    slots: Address,
    rows: Plain,
    fieldStarts: Address,
    fieldEnds: Address,
  ): Plain;
  /**
   * Finds the items of lists that `findAvroFields` has stepped over, and writes the `offsets` of a list vector. `found`
   * gets the addresses of the items' starts and of their ends, which the caller must release.
   */
  findAvroItems(
    schema: Address,
    node: Plain,
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    offsets: Address,
    found: Address,
  ): undefined;
  /** `decimalSize` is the bytes of each value in a column of decimals, and 0 in any other. */
  encodeAvroValues(column: Address, length: Plain, decimalSize: Plain, offsets: Address, bytes: Address): undefined;
  /**
   * Gives the address of the blocks, which lie end to end and which the caller must release. `sizes` gets each
   * partition's row count, and then the total bytes.
   */
  encodeBlocks(
    columns: Address,
    columnCount: Plain,
    length: Plain,
    partitions: Address,
    count: Plain,
    blockRows: Plain,
    sizes: Address,
  ): Address;
  /** The AND of two runs of bytes, or with `isOr` their OR. It serves both booleans and validity bitmaps. */
  combineBytes(left: Address, right: Address, isOr: Plain, size: Plain, results: Address): undefined;
  /** Compares two columns of ints, longs or doubles. Each kind gets a loop of its own, once the build has inlined them. */
  compareNumbers(left: Address, right: Address, wanted: Plain, length: Plain, results: Address): undefined;
  /** Compares two text columns by their bytes. A row that is null on either side may get any result. */
  compareTexts(left: Address, right: Address, wanted: Plain, length: Plain, results: Address): undefined;
  negateBooleans(booleans: Address, length: Plain, results: Address): undefined;
  /** Tests whether each boolean, int or long lies from `least` to `greatest`. Both limits must fit the column's kind. */
  testRange(column: Address, least: bigint, greatest: bigint, length: Plain, results: Address): undefined;
  /** Takes each row from `chosen` where the test is true, and from `others` elsewhere. Gives the number of nulls. */
  blend(test: Address, chosen: Address, others: Address, length: Plain, values: Address, validity: Address): Plain;
  /**
   * The AND or the OR of two columns. `deciding` is the value that settles the result even beside a null: 0 for AND, 1 for
   * OR. Gives the number of nulls.
   */
  connectColumns(
    left: Address,
    right: Address,
    length: Plain,
    deciding: Plain,
    values: Address,
    validity: Address,
  ): Plain;
  /** Counts the rows that have the value, and are not null. */
  countRowsWith(value: Plain, values: Address, validity: Address, length: Plain): Plain;
  /** Writes `whenPresent` for each row that has a value, and the other boolean for each null. */
  testValidity(validity: Address, length: Plain, whenPresent: Plain, results: Address): undefined;
  /** Adds counts of days, or subtracts the right from the left. A result that does not fit wraps round, as in Spark. */
  addDays(left: Address, right: Address, subtracts: Plain, length: Plain, results: Address): undefined;
  /** Writes one part of each date. Gives false if a date is before the year 0, or in the far future. */
  writeDateParts(dates: Address, length: Plain, part: Plain, results: Address): Plain;
  addToSmallTotals(totals: Address, groups: Address, length: Plain, longs: Address, validity: Address): undefined;
  /** A number that is no less than the magnitude of any of the longs. */
  magnitudeBound(longs: Address, length: Plain): Plain;
  /** Writes the totals as longs, with null for a group that has had no value. Gives the number of nulls. */
  readSmallTotals(totals: Address, count: Plain, longs: Address, validity: Address): Plain;
  /**
   * Adds each row's number, times `weight`, to its slot. The numbers count from the long at `leastAt`, or from 0 if that is
   * absent. A null row has the number `span`.
   */
  addToSlots(column: Address, length: Plain, leastAt: Address, span: Plain, weight: Plain, slots: Address): undefined;
  /**
   * Writes the first of the `rows` that has each slot, and for each slot the position of that row among them. A slot that no
   * row has gets the position 0. Gives the number of rows.
   */
  findFirstInSlots(slots: Address, slotCount: Plain, length: Plain, rows: Address, positions: Address): Plain;
  isAllNull(validity: Address, length: Plain): Plain;
  /**
   * Writes the least of a column's whole numbers, and gives the count of numbers from it to the greatest. If that is over
   * `most`, it gives -1.
   */
  measureSpan(column: Address, length: Plain, most: Plain, leastAt: Address): Plain;
  keepLeastInGroups(states: Address, groupCount: Plain, groups: Address, length: Plain, column: Address): undefined;
  /** Writes the values, of `width` bytes each, with null for a group that has had none. Gives the number of nulls. */
  readLeastOfGroups(states: Address, count: Plain, width: Plain, values: Address, validity: Address): Plain;
  combineDoubles(operator: Plain, left: Address, right: Address, length: Plain, results: Address): undefined;
  /** Whether a row that is not null has zero. */
  hasZeroDouble(doubles: Address, validity: Address, length: Plain): Plain;
  /** Adds the longs, or subtracts the right from the left. Gives whether every result is exact. */
  addLongs(left: Address, right: Address, subtracts: Plain, length: Plain, sums: Address): Plain;
  /** Whether every long that is not null lies from the first of the two `limits` to the second. */
  areWithin(longs: Address, validity: Address, length: Plain, limits: Address): Plain;
  /** Divides the rows that are not null. Gives false if a divisor is zero, or a value is near the end of the range. */
  divideLongs(left: Address, right: Address, division: Plain, validity: Address, length: Plain, to: Address): Plain;
  intsToLongs(ints: Address, length: Plain, longs: Address): undefined;
  /** Keeps the low 32 bits of each long. */
  longsToInts(longs: Address, length: Plain, ints: Address): undefined;
  /** Gives whether every product is exact. */
  multiplyLongs(left: Address, right: Address, length: Plain, products: Address): Plain;
  /** Copies ASCII text, and changes the case of the 26 letters that begin with the code `firstLetter`. */
  changeCase(bytes: Address, size: Plain, firstLetter: Plain, to: Address): undefined;
  countCharacters(column: Address, length: Plain, isBytewise: Plain, counts: Address): undefined;
  /** Writes the offsets of the lists that `split` gives, and gives the number of parts in all. A null row has none. */
  countParts(column: Address, length: Plain, delimiter: Address, listOffsets: Address): Plain;
  /** Cuts out every part that countParts has counted. */
  cutAllParts(column: Address, length: Plain, delimiter: Address, starts: Address, offsets: Address): Plain;
  /** Cuts as `split_part` does. The part counts from 1, or from the end if negative. A part that is not there is empty. */
  cutPart(column: Address, length: Plain, delimiter: Address, part: Plain, starts: Address, offsets: Address): Plain;
  cutSpaces(column: Address, length: Plain, left: Plain, right: Plain, starts: Address, offsets: Address): Plain;
  /** Cuts as `substring` does. Each row has a position, from 1 or from the end if negative, and a count of characters. */
  cutSubstrings(
    column: Address,
    length: Plain,
    isBytewise: Plain,
    positions: Address,
    counts: Address,
    starts: Address,
    offsets: Address,
  ): Plain;
  isAllAscii(bytes: Address, size: Plain): Plain;
  /**
   * Joins the strings of each row that `validity` has, and leaves out those that are null. The first of the `columns` is
   * the separator. Gives the size of the results. If `to` is absent, it only measures them.
   */
  joinStrings(columns: Address, count: Plain, validity: Address, length: Plain, offsets: Address, to: Address): Plain;
  /** Writes the position of the needle in each string, counting from 1, or 0 if it is not there. */
  locateText(column: Address, length: Plain, isBytewise: Plain, needle: Address, positions: Address): undefined;
  /**
   * Whether each string starts with the first of the `pieces`, ends with the last, and has the others in order between
   * them. There are at least two, and only those at the ends may be empty. So `LIKE 'a%b%'` has the pieces a, b and "".
   */
  matchPieces(column: Address, length: Plain, pieces: Address, results: Address): undefined;
  /**
   * Puts `replacement` in the place of each `search`, which is not empty. Gives the size of the results. If `to` is
   * absent, it only measures them.
   */
  replaceText(
    column: Address,
    length: Plain,
    search: Address,
    replacement: Address,
    offsets: Address,
    to: Address,
  ): Plain;
  addLongsToTotals(totals: Address, groups: Address, length: Plain, longs: Address, validity: Address): undefined;
  addWideDecimalsToTotals(totals: Address, groups: Address, length: Plain, column: Address): undefined;
  /** Writes each `left * 10^shift / right` as a wide decimal. Gives false if a divisor is zero, or a value too large. */
  divideToWide(left: Address, right: Address, shift: Plain, validity: Address, length: Plain, bytes: Address): Plain;
  longsToWideDecimals(longs: Address, length: Plain, bytes: Address): undefined;
  /**
   * Writes the totals as longs, with null for a group that has had no value. Gives the number of nulls, or -1 if a total
   * does not fit a long.
   */
  readExactTotals(totals: Address, count: Plain, longs: Address, validity: Address): Plain;
  /**
   * Writes the decimals without their last `digits` digits, as longs, with 0 for a null. Gives whether they all fit. It
   * is long division by a power of ten, on 32 bits at a time.
   */
  truncateWideDecimals(column: Address, length: Plain, digits: Plain, longs: Address): Plain;
  /** Writes the decimals as longs, with 0 for a null. Gives whether they all fit. */
  wideDecimalsToLongs(column: Address, length: Plain, longs: Address): Plain;
  writeWideOffsets(length: Plain, offsets: Address): undefined;
  /** Writes each cell's dictionary code, which is the number of its text in `table`. Gives the number of nulls. */
  codeCells(
    table: Address,
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    nullText: Address,
    nullSize: Plain,
    codes: Address,
    validity: Address,
  ): Plain;
  /**
   * Finds where the wanted fields of each record start and end. `positions` lists the wanted fields in rising order and
   * ends with -1, and no field after `lastPosition` is read. `starts` and `ends` hold one column after another.
   *
   * Only records whose field count is -1 are read, and one keeps that count if it is left to the caller: if it has stray
   * quotes, if it has an empty quoted field and `replacesEmpty` is set, or if it has escapes and `shift` is 0. Otherwise,
   * the text must be followed by `shift` spare bytes, which is at least its size.
   */
  findCells(
    text: Address,
    recordStarts: Address,
    recordEnds: Address,
    length: Plain,
    positions: Address,
    lastPosition: Plain,
    separator: Plain,
    quote: Plain,
    escape: Plain,
    replacesEmpty: Plain,
    shift: Plain,
    starts: Address,
    ends: Address,
    fieldCounts: Address,
  ): undefined;
  /**
   * Finds the first record that has faulty quotes, or a field count other than `expected`, where 0 accepts any count.
   * `found` gets that record's number, or -1 if there is none, and then its field count.
   */
  findOddRecord(
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    separator: Plain,
    quote: Plain,
    escape: Plain,
    expected: Plain,
    found: Address,
  ): undefined;
  /**
   * Writes the number of each row's key, as numberKeys does. If the keys lie too far apart, it gives false, and the
   * caller must use numberKeys.
   */
  numberWholeNumbers(table: Address, width: Plain, column: Address, length: Plain, numbers: Address): Plain;
  /**
   * Writes the number of each key, as numberKeys does. If the keys lie too far apart, it gives false, and the caller must
   * use numberKeys.
   */
  numberCloseKeys(table: Address, keys: Address, width: Plain, length: Plain, numbers: Address): Plain;
  /** The second step, after measureEntries: copies the entries' bytes. */
  copyEntries(bytes: Address, starts: Address, count: Plain, offsets: Address, to: Address): undefined;
  /** Does the work of listEntries for all the rows of a column. */
  listUsedEntries(codes: Address, entryCount: Plain, length: Plain, kept: Address, newCodes: Address): Plain;
  /**
   * The first step in copying the `wanted` entries end to end. Writes where each starts among the `given` offsets, and
   * the offsets that they will have. Gives their total size.
   */
  measureEntries(given: Address, wanted: Address, count: Plain, starts: Address, offsets: Address): Plain;
  /** The bytes of a column's strings, each rounded up to a multiple of `alignment`, a power of two. */
  textBytes(column: Address, length: Plain, alignment: Plain): Plain;
  /** Writes the row that is `distance` after each row, but within its group. */
  findRowBounds(groupStarts: Address, groupEnds: Address, length: Plain, distance: Plain, bounds: Address): undefined;
  /**
   * Folds the values of each row's frame that are not null. Writes 8 bytes of result and their count as a long for each
   * row, and marks the frames with no value as null. Gives the number of rows added, or -1 if a sum of longs overflows.
   */
  foldFrames(
    fold: Plain,
    column: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    saveEvery: Plain,
    results: Address,
    counts: Address,
    resultValidity: Address,
  ): Plain;
  /** Decodes `count` values, checking every bound. Gives the greatest value, or -1 if the input ends too soon. */
  decodeHybrid(from: Address, size: Plain, width: Plain, values: Address, count: Plain): Plain;
  /** Gives the encoded size. `output` must have 64 bytes, and five more for each value. */
  encodeHybrid(values: Address, count: Plain, width: Plain, output: Address): Plain;
  /** Whether the first `count` levels are one run of `level`, as they are in a page with no nulls. */
  isOneRun(from: Address, size: Plain, count: Plain, level: Plain): Plain;
  /** Adds up one buffer's size over all the blocks: the next buffer, or one that is `ahead` of it. */
  bufferBytes(cursor: Address, count: Plain, ahead: Plain): Plain;
  /** Concatenates the blocks' strings. `codes` is absent if no block has dictionary codes. */
  joinText(cursor: Address, count: Plain, offsets: Address, bytes: Address, codes: Address): undefined;
  /** Concatenates the blocks' validity bitmaps, and gives whether any row is null. */
  joinValidity(cursor: Address, count: Plain, length: Plain, validity: Address): Plain;
  /** Concatenates the blocks' values of a fixed width. */
  joinValues(cursor: Address, count: Plain, values: Address): undefined;
  /** Sets a cursor at the start of each block, and gives the total number of rows. */
  openBlocks(blocks: Address, count: Plain, bufferCount: Plain, cursor: Address): Plain;
  /** Writes an entry for each row, of that row's value in each of `count` columns. */
  joinColumns(
    columns: Address,
    count: Plain,
    length: Plain,
    words: Address,
    dropped: Plain,
    offsets: Address,
    bytes: Address,
  ): undefined;
  /** Writes an entry for each of `count` lists, of the `elements` between its offsets. */
  joinElements(
    elements: Address,
    listOffsets: Address,
    count: Plain,
    words: Address,
    dropped: Plain,
    offsets: Address,
    bytes: Address,
  ): undefined;
  /** At least the bytes that `length` rows of each of `count` columns take, with the words for `rows` joined rows. */
  measureJoined(columns: Address, count: Plain, length: Plain, words: Address, rows: Plain): Plain;
  /**
   * Copies checked values as the entries of a vector: a string's content, and any other value as it is written. Lists the
   * rows that have such other values in `others`, and gives their count.
   */
  copyJsonStrings(
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    offsets: Address,
    bytes: Address,
    others: Address,
  ): Plain;
  /**
   * Finds the items of each array, or with `areObjects` the members of each object, and writes the `offsets` of a list
   * vector. Gives four ints for each item, which the caller must release: the span of its value, and that of its name.
   * `unusual` gets the count of the rows that are left to the caller, and then their numbers.
   */
  findItems(
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    areObjects: Plain,
    offsets: Address,
    unusual: Address,
  ): Address;
  /**
   * Finds the value of each of the `names`, which all differ, in each object. `memberStarts` and `memberEnds` get one
   * column after another. Lists the rows that are not usual objects in `unusual`, and gives their count.
   */
  findMembers(
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    names: Address,
    memberStarts: Address,
    memberEnds: Address,
    unusual: Address,
  ): Plain;
  /**
   * Lists the records that are not usual objects, or have something that no record before them has. Gives their count.
   */
  findNovelRecords(text: Address, starts: Address, ends: Address, length: Plain, novel: Address): Plain;
  /** Writes the first row of each new key. The table had `known` keys before these rows, which `added` more. */
  findFirstRows(numbers: Address, known: Plain, added: Plain, rows: Address): undefined;
  /** Writes the number of each key, and adds the keys that are new. A frozen table gives those -1 instead. */
  numberKeys(table: Address, keys: Address, width: Plain, length: Plain, numbers: Address): undefined;
  /** Reads one column out of the table's keys, as values of `size` bytes. Gives the number of nulls. */
  readKeyColumn(
    table: Address,
    width: Plain,
    index: Plain,
    start: Plain,
    size: Plain,
    values: Address,
    validity: Address,
  ): Plain;
  /** Fills in one column of the keys, which must start as zeros. The column's value begins at the word `start`. */
  writeKeyColumn(keys: Address, width: Plain, length: Plain, column: Address, index: Plain, start: Plain): undefined;
  /**
   * Finds the lists that lie within `depth` other lists, and are not null from the definition level `level` on. Writes
   * their offsets, and the definition level of each one's first slot. Gives the number of lists.
   */
  findLists(
    repetitions: Address,
    definitions: Address,
    count: Plain,
    depth: Plain,
    level: Plain,
    offsets: Address,
    firstDefinitions: Address,
  ): Plain;
  /** Copies the `levels` of the slots whose definition level is above `level`. Gives their number. */
  keepSlotsAbove(levels: Address, definitions: Address, count: Plain, level: Plain, kept: Address): Plain;
  /** Writes the definition levels of a column that is in no list, and the rows that have a value. Gives their number. */
  levelsOfRows(validity: Address, length: Plain, definitions: Address, rows: Address): Plain;
  /** Sets a bit for each definition level that reaches `level`. Gives the number of those that do not. */
  markDefined(definitions: Address, count: Plain, level: Plain, validity: Address): Plain;
  /** Writes the position of each slot's value among the values that are there, or `placeOfNull` if it has none. */
  placeValues(definitions: Address, count: Plain, level: Plain, placeOfNull: Plain, places: Address): undefined;
  /** Removes the lines that are blank or start with the byte `comment`, and gives the number that are left. */
  dropBlankLines(text: Address, starts: Address, ends: Address, length: Plain, comment: Plain): Plain;
  /** Gives an array with the position of each LF and CR, which the caller must release. `counted` gets its length. */
  findLineBreaks(text: Address, size: Plain, counted: Address): Address;
  /**
   * Lists the lines that start between the byte offsets `first` and `last`, and gives their count. `stop` gets the offset
   * where the next line starts. A `separatorSize` of 0 means that lines end with LF, CR or CRLF.
   */
  listLines(
    text: Address,
    size: Plain,
    breaks: Address,
    breakCount: Plain,
    separatorSize: Plain,
    first: Plain,
    last: Plain,
    starts: Address,
    ends: Address,
    stop: Address,
  ): Plain;
  /** For each row, writes the position of the first of its elements that equals its `wanted` value. */
  findInLists(
    elements: Address,
    starts: Address,
    sizes: Address,
    wanted: Address,
    length: Plain,
    found: Address,
  ): undefined;
  /** Writes the position among all the elements of element `indexes[i]` of row `rows[i]`. A negative index gives -1. */
  locateElements(starts: Address, rows: Address, indexes: Address, count: Plain, positions: Address): undefined;
  /**
   * Writes where each row's list starts among the elements, and its size, which for a null is 0. Gives the total size.
   */
  measureLists(
    offsets: Address,
    codes: Address,
    validity: Address,
    length: Plain,
    starts: Address,
    sizes: Address,
  ): Plain;
  /** Writes the offsets of `length` lists, given the row of each element in ascending order. */
  ownersToOffsets(owners: Address, count: Plain, length: Plain, offsets: Address): undefined;
  /**
   * Pairs rows with their results for a generator, of which each row has as many as the double in `counts` says. It goes
   * on from result `done` of `row`, and writes at most `capacity` pairs. With `outer`, a row that has no result is paired
   * with -1. Gives the number of pairs.
   */
  pairWithResults(
    counts: Address,
    length: Plain,
    outer: Plain,
    row: Plain,
    done: Plain,
    capacity: Plain,
    rows: Address,
    positions: Address,
  ): Plain;
  /** Writes the `length + 1` offsets of lists that have these sizes. */
  sizesToOffsets(sizes: Address, length: Plain, offsets: Address): undefined;
  /** For each element of lists with these offsets, writes the row of its list. */
  writeOwners(offsets: Address, length: Plain, owners: Address): undefined;
  /** For each element of lists with these offsets, writes its list's start plus its own index. Absent starts are 0. */
  writePositions(offsets: Address, starts: Address, length: Plain, positions: Address): undefined;
  /**
   * Applies the join type to the pairs of the rows from `first` up to `last`. Keeps at most `most` pairs for each row,
   * and with `keepsUnmatched` gives a row that has none the partner -1. Gives the number of pairs.
   */
  completeMatches(
    own: Address,
    partners: Address,
    count: Plain,
    first: Plain,
    last: Plain,
    most: Plain,
    keepsUnmatched: Plain,
    rows: Address,
    others: Address,
  ): Plain;
  /**
   * Counts the matches of the rows from `first` on, at most `most` for each row, and stops once there are `enough` for a
   * batch. `last` gets the row to go on from.
   */
  countMatches(
    starts: Address,
    ends: Address,
    first: Plain,
    length: Plain,
    most: Plain,
    enough: Plain,
    last: Address,
  ): Plain;
  /** Lists the matches that countMatches has counted. */
  expandMatches(
    starts: Address,
    ends: Address,
    first: Plain,
    last: Plain,
    most: Plain,
    own: Address,
    places: Address,
  ): undefined;
  /**
   * A counting sort of the rows by their key's number, which leaves out those whose number is negative. The rows of key `k`
   * end up from `offsets[k]` to `offsets[k + 1]`. The offsets must start as `keyCount + 2` zeros. Gives the number of rows.
   */
  indexRows(numbers: Address, length: Plain, keyCount: Plain, offsets: Address, rows: Address): Plain;
  /** For unique build keys: pairs each row with its only partner, unless that is -1. Gives the number of pairs. */
  pairUp(only: Address, length: Plain, own: Address, partners: Address): Plain;
  /** Writes each row's span, given the number of its key. A key that was not found has an empty span. */
  spansOfKeys(numbers: Address, length: Plain, offsets: Address, starts: Address, ends: Address): undefined;
  /** A binary search for how many sorted rows come before a row of `other`. If `orEqual` is 1, equal rows count too. */
  countRowsBefore(sorted: Address, length: Plain, other: Address, row: Plain, keys: Plain, orEqual: Plain): Plain;
  /** Walks two sorted runs of keys together, and writes for each streamed row the run of buffered rows that it joins. */
  mergeKeys(
    streamed: Address,
    buffered: Address,
    keys: Plain,
    length: Plain,
    bufferedLength: Plain,
    starts: Address,
    ends: Address,
  ): undefined;
  /**
   * Folds a column into the rows' hashes: each value is hashed with its row's hash so far as the seed. For the elements
   * of arrays, `owners` gives the row that each belongs to.
   */
  foldMurmur3(column: Address, length: Plain, owners: Address, hashes: Address): undefined;
  /** Replaces each hash with its partition, `pmod(hash, count)`. */
  hashesToPartitions(hashes: Address, length: Plain, count: Plain): undefined;
  /** Writes the rows of the least and of the greatest value of a column with no nulls. */
  findExtremes(column: Address, length: Plain, rows: Address): undefined;
  /** Writes each group's first row with the least value, in the column's direction, or -1 if it has only nulls. */
  findLeastInGroups(column: Address, groups: Address, length: Plain, groupCount: Plain, rows: Address): undefined;
  /** For each row of sorted keys, writes where the run of rows with the same key starts and ends. */
  findRuns(column: Address, keys: Plain, length: Plain, starts: Address, ends: Address): undefined;
  /**
   * Reads a value from each span into `values`, which are `width` bytes each. The `precision` of a whole number is its
   * bits. Lists the rows whose text is unusual in `unusual`, and gives their count. Those rows and the nulls get zeros.
   */
  parseSpans(
    spelling: Plain,
    precision: Plain,
    scale: Plain,
    isJson: Plain,
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    width: Plain,
    values: Address,
    unusual: Address,
  ): Plain;
  /**
   * Decodes `count` strings, checking every bound. `bytes` must be as large as the input. Gives the size of the strings,
   * or -1 if the input ends too soon.
   */
  decodePlainStrings(from: Address, size: Plain, count: Plain, offsets: Address, bytes: Address): Plain;
  encodePlainStrings(column: Address, length: Plain, to: Address): undefined;
  /**
   * Quotes each of `count` entries that needs it, and gives the new bytes, which the caller must release. An entry that
   * is empty once trimmed becomes `emptyText`. `unusual` gets the count of the entries that are left to the caller, and
   * then their numbers.
   */
  quoteEntries(
    offsets: Address,
    bytes: Address,
    count: Plain,
    rules: Address,
    escapes: Address,
    quote: Plain,
    emptyText: Address,
    emptySize: Plain,
    newOffsets: Address,
    unusual: Address,
  ): Address;
  /** Writes each row's partition, which is the position of the first bound that the row does not come after. */
  findRanges(columns: Address, bounds: Address, keys: Plain, length: Plain, count: Plain, ranges: Address): undefined;
  /** Copies ints, adding the same number to each. The copy may run up to 12 bytes past the end. */
  addToAll(from: Address, length: Plain, added: Plain, to: Address): undefined;
  /** Copies row numbers, with 0 in place of any that is negative. Gives whether one was negative. */
  clampRows(rows: Address, length: Plain, to: Address): Plain;
  /**
   * Finishes an AND or an OR. The left side has decided all but the `open` rows, and `right` has a value for each of
   * those. `deciding` is the value that settles the result: 0 for AND, 1 for OR. Gives the number of nulls.
   */
  connect(
    left: Address,
    right: Address,
    length: Plain,
    open: Address,
    openCount: Plain,
    deciding: Plain,
    values: Address,
    validity: Address,
  ): Plain;
  /** Copies the nulls of one validity bitmap into another, where its rows begin at the row `first`. */
  copyNulls(from: Address, length: Plain, to: Address, first: Plain): undefined;
  /** Writes `length` consecutive ints, starting with `first`. */
  countUp(first: Plain, length: Plain, to: Address): undefined;
  /** Copies the given rows of values that are `width` bytes each. */
  gather(from: Address, width: Plain, rows: Address, length: Plain, to: Address): undefined;
  /** Copies the given rows of a validity bitmap. A negative row number gives a null. Gives the number of nulls. */
  gatherValidity(from: Address, rows: Address, length: Plain, to: Address): Plain;
  /** Whether the rows are 0, 1, 2 and so on. */
  isCountingUp(rows: Address, length: Plain): Plain;
  /** Gives consecutive numbers, from `first`, to the `chosen` among the `rows`, and writes each at its row. */
  numberChosenRows(rows: Address, chosen: Address, count: Plain, first: Plain, numbers: Address): undefined;
  /** Writes the rows of a boolean column that have `value`, or with `isInverted` all the others. Gives their count. */
  selectRows(column: Address, length: Plain, value: Plain, isInverted: Plain, rows: Address): Plain;
  /** Writes the places of the zeros among `ints`, and gives their count. */
  selectZeros(ints: Address, length: Plain, rows: Address): Plain;
  /** Writes the longs of `spark.range`. */
  writeRange(first: Plain, step: Plain, length: Plain, longs: Address): undefined;
  /** Gives the compressed size. `output` must be a sixth larger than the input, plus 32 bytes. */
  compressSnappy(from: Address, size: Plain, output: Address): Plain;
  /** Uncompresses a buffer, checking every bound. Gives false unless the input makes exactly `size` bytes. */
  uncompressSnappy(from: Address, storedSize: Plain, output: Address, size: Plain): Plain;
  /** Writes the row numbers in the order of `keys` columns. */
  sortRows(columns: Address, keys: Plain, length: Plain, order: Address): undefined;
  /** Reads big-endian integers of `width` bytes each as longs. Gives false if one does not fit. */
  bigEndianToLongs(from: Address, width: Plain, count: Plain, longs: Address): Plain;
  /** Reads big-endian integers of `width` bytes each as the entries of wide decimals (lib/columns/entry-codecs.ts). */
  bigEndianToWide(from: Address, width: Plain, count: Plain, offsets: Address, bytes: Address): undefined;
  /** An INT96 is eight bytes of nanoseconds into the day, and then four of the Julian day. */
  int96ToMicros(from: Address, count: Plain, longs: Address): Plain;
  millisToMicros(from: Address, count: Plain, longs: Address): Plain;
  /** Copies the spans end to end, as the entries of a vector. */
  copySpans(text: Address, starts: Address, ends: Address, length: Plain, offsets: Address, bytes: Address): undefined;
  /** Copies `starts`, with ABSENT for each span that holds the text which stands for null. */
  dropNullSpans(
    text: Address,
    starts: Address,
    ends: Address,
    length: Plain,
    nullText: Address,
    nullSize: Plain,
    newStarts: Address,
  ): undefined;
  /** The bytes in all the spans. */
  measureSpans(starts: Address, ends: Address, length: Plain): Plain;
  /** Writes the validity bitmap of the spans, and gives the number of nulls. */
  validityOfSpans(starts: Address, length: Plain, validity: Address): Plain;
  /**
   * Writes each row's text as an entry of at most 26 bytes. Lists the rows that are left to the caller in `unusual`, and
   * gives their count. Those rows and the nulls get empty entries.
   */
  spellValues(
    spelling: Plain,
    scale: Plain,
    isForFile: Plain,
    column: Address,
    length: Plain,
    offsets: Address,
    bytes: Address,
    unusual: Address,
  ): Plain;
  /**
   * Writes the number of each row's string. Gives the number that stands for null, or -1 if none does yet. Where rows
   * share dictionary entries, each entry is looked up only once.
   */
  numberStrings(table: Address, column: Address, length: Plain, numbers: Address): Plain;
  /** Stops the table from adding keys, so that a join can look up the streamed side's keys in it. */
  freezeTable(table: Address): undefined;
  newTable(): Address;
  releaseTable(table: Address): undefined;
  tableBytes(table: Address): Plain;
  tableKeys(table: Address): Address;
  tableOffsets(table: Address): Address;
  tableSize(table: Address): Plain;
  /**
   * Adds each row's amount to its group's total. Rows are added in order, as in Spark, since another order could change
   * the last digits.
   */
  addToGroups(
    totals: Address,
    groupCount: Plain,
    groups: Address,
    length: Plain,
    amounts: Address,
    validity: Address,
  ): undefined;
  clearTotals(totals: Address, count: Plain): undefined;
  countInGroups(totals: Address, groupCount: Plain, groups: Address, length: Plain, validity: Address): undefined;
  /** The sum of the doubles' absolute values. */
  magnitudeOf(doubles: Address, length: Plain): Plain;
  /** Writes the totals as doubles or longs, with null for a group that has had no value. Gives the number of nulls. */
  readTotals(totals: Address, count: Plain, asLongs: Plain, values: Address, validity: Address): Plain;
  /** Writes the numbers of a column as doubles. */
  toDoubles(column: Address, length: Plain, doubles: Address): undefined;
  /** Folds a column into the rows' 64-bit hashes, in the same way as foldMurmur3. */
  foldXxhash64(column: Address, length: Plain, owners: Address, hashes: Address): undefined;
}
