import type { Family } from "../definition.js";
import { arrayAggregateFunctions } from "./array-aggregate.js";
import { arrayElementFunctions } from "./array-elements.js";
import { arrayFunctions } from "./arrays.js";
import { arrayLambdaFunctions } from "./array-lambdas.js";
import { arraySearchFunctions } from "./array-search.js";
import { arraySetFunctions } from "./array-sets.js";
import { arraySortFunctions } from "./array-sort.js";
import { csvFunctions } from "./csv.js";
import { fieldFunctions } from "./fields.js";
import { generatorFunctions } from "./generators.js";
import { jsonFunctions } from "./json.js";
import { jsonPathFunctions } from "./json-paths.js";
import { mapFunctions } from "./maps.js";
import { mapLambdaFunctions } from "./map-lambdas.js";
import { overload } from "./overload.js";
import { sequenceFunctions } from "./sequence.js";
import { shuffleFunctions } from "./shuffle.js";
import { structFunctions } from "./structs.js";

export const NESTED_FUNCTIONS: Family = {
  definitions: {
    ...arrayAggregateFunctions,
    ...arrayElementFunctions,
    ...arrayFunctions,
    ...arrayLambdaFunctions,
    ...arraySearchFunctions,
    ...arraySetFunctions,
    ...arraySortFunctions,
    ...csvFunctions,
    ...fieldFunctions,
    ...generatorFunctions,
    ...jsonFunctions,
    ...jsonPathFunctions,
    ...mapFunctions,
    ...mapLambdaFunctions,
    ...sequenceFunctions,
    ...shuffleFunctions,
    ...structFunctions,
  },
  overload,
};
