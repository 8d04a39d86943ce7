// A SQL type with parameters, such as an array's, is an object. So `a === b` would call two equal types different.

const EQUALITIES = new Set(["===", "!=="]);
const SEARCHES = new Set(["includes", "indexOf", "has"]);

/** An ESLint rule that asks for `sameType` wherever two SQL types that may both be objects are compared by identity. */
export const compareTypes = {
  meta: { type: "problem", messages: { identity: "Two equal types may be different objects. Use sameType()." } },
  create(context) {
    const services = context.sourceCode.parserServices;
    const checker = services.program.getTypeChecker();

    const isCompound = (type) =>
      (type.getSymbol()?.declarations ?? []).some((declaration) => {
        const isInTypesFile = declaration.getSourceFile().fileName.endsWith("/values/types.ts");
        return isInTypesFile && type.getProperty("kind") !== undefined;
      });
    const mayBeCompound = (type) => (type?.isUnion() ? type.types.some(isCompound) : !!type && isCompound(type));
    const isSuspect = (node) => mayBeCompound(services.getTypeAtLocation(node));
    const holdsCompounds = (node) => {
      const collection = services.getTypeAtLocation(node);
      return !!collection.target && mayBeCompound(checker.getTypeArguments(collection)[0]);
    };

    return {
      BinaryExpression(node) {
        if (EQUALITIES.has(node.operator) && isSuspect(node.left) && isSuspect(node.right))
          context.report({ node, messageId: "identity" });
      },
      "CallExpression[callee.type='MemberExpression']"(node) {
        const isSearch = SEARCHES.has(node.callee.property.name) && node.arguments.length > 0;
        if (isSearch && isSuspect(node.arguments[0]) && holdsCompounds(node.callee.object))
          context.report({ node, messageId: "identity" });
      },
    };
  },
};
