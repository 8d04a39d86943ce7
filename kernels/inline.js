import binaryen from "assemblyscript/binaryen";

/** V8 does not inline WebAssembly, and the compiler's own limit is too low for the helpers that run for each row. */
export default class {
  afterCompile(module) {
    binaryen.setOptimizeLevel(3);
    binaryen.setShrinkLevel(0);
    binaryen.setFlexibleInlineMaxSize(400);
    binaryen.setAllowInliningFunctionsWithLoops(true);
    module.runPasses(["inlining-optimizing"]);
  }
}
