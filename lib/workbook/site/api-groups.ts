// Arranges TypeDoc's model as the reference shows it: a group for each class, interface or object such as `F`, and
// one for the functions that stand alone.
import { Comment, type DeclarationReflection, ReflectionKind, type SignatureReflection, type SomeType } from "typedoc";
import { declarationOf, readDeclarations } from "./api-declarations.js";

export interface Member {
  /** Such as `DataFrame.groupBy`, `F.col` or `compare`. This is also the member's id on the page. */
  fullName: string;
  /** One form for each overload. A property has just one. */
  forms: { signature: string; about: string }[];
}

export interface Group {
  name: string;
  about: string;
  members: Member[];
}

const CLASS_OR_INTERFACE = ReflectionKind.Class | ReflectionKind.Interface;

const textOf = (comment: Comment | undefined): string => Comment.combineDisplayParts(comment?.summary);

/** The declarations that describe a type: the class that it names, its own `{ … }`, or those of its parts. */
function declarationsIn(type: SomeType | undefined): DeclarationReflection[] {
  switch (type?.type) {
    case "reflection":
      return [type.declaration];
    case "intersection":
      return type.types.flatMap(declarationsIn);
    case "query":
      return declarationsIn(type.queryType);
    case "reference":
      if (type.name === "Readonly") return declarationsIn(type.typeArguments?.[0]);
      return type.reflection?.isDeclaration() ? [declarationOf(type.reflection)] : [];
    default:
      return [];
  }
}

/** The ways to call a function, a method, or a constant that holds a function. */
function signaturesOf({ signatures, type }: DeclarationReflection): SignatureReflection[] {
  return signatures ?? declarationsIn(type).flatMap(signaturesOf);
}

/** The members of a class or a namespace, or the properties of a constant's type. */
function childrenOf({ children, type }: DeclarationReflection): DeclarationReflection[] {
  const all = children ?? declarationsIn(type).flatMap(childrenOf);
  return all.filter(isListed);
}

/** Leaves out constructors, which users do not call, members named by a symbol, and what every Error has. */
function isListed(member: DeclarationReflection): boolean {
  if (member.kindOf(ReflectionKind.Constructor | ReflectionKind.TypeAlias) || member.name.startsWith("[")) return false;
  return !member.inheritedFrom?.name.startsWith("Error.");
}

function signatureText({ typeParameters = [], parameters = [], type }: SignatureReflection): string {
  const generics = typeParameters.map(({ name, type }) => (type ? `${name} extends ${type}` : name));
  const inputs = parameters.map(({ name, flags, type }) => `${name}${flags.isOptional ? "?" : ""}: ${type}`);
  return `${generics.length > 0 ? `<${generics.join(", ")}>` : ""}(${inputs.join(", ")}): ${type}`;
}

const valueTypeOf = ({ getSignature, type }: DeclarationReflection): SomeType | undefined => getSignature?.type ?? type;

/** `shownName` is the name as a call spells it: `F.col`, but only `groupBy` for the method of a DataFrame. */
function memberOf(declaration: DeclarationReflection, fullName: string, shownName: string): Member {
  const about = textOf(declaration.comment ?? declaration.getSignature?.comment);
  const forms = signaturesOf(declaration).map((signature, _, overloads) => {
    const own = textOf(signature.comment);
    // An alias such as `F.mean` shares its signature with the original, but has a description of its own.
    return {
      signature: shownName + signatureText(signature),
      about: overloads.length > 1 ? own || about : about || own,
    };
  });
  if (forms.length > 0) return { fullName, forms };
  const optional = declaration.flags.isOptional ? "?" : "";
  return { fullName, forms: [{ signature: `${shownName}${optional}: ${valueTypeOf(declaration)}`, about }] };
}

function groupOf(owner: DeclarationReflection, name: string): Group {
  const isOnOwner = (child: DeclarationReflection): boolean =>
    child.flags.isStatic || !owner.kindOf(CLASS_OR_INTERFACE);
  const members = childrenOf(owner).map((child) => {
    const shownName = isOnOwner(child) ? `${owner.name}.${child.name}` : child.name;
    return memberOf(declarationOf(child), `${name}.${child.name}`, shownName);
  });
  return { name, about: textOf(owner.comment), members };
}

/** The classes that a declaration's members hold or return. */
function classesHandedOutBy(owner: DeclarationReflection): DeclarationReflection[] {
  const results = childrenOf(owner).flatMap((child) => [
    valueTypeOf(child),
    ...signaturesOf(child).map(({ type }) => type),
  ]);
  return results.flatMap(declarationsIn).flatMap(classesIn);
}

/** A class itself, or the class behind an alias such as `GroupedData`. */
function classesIn(declaration: DeclarationReflection): DeclarationReflection[] {
  if (declaration.kindOf(ReflectionKind.TypeAlias)) return declarationsIn(declaration.type).flatMap(classesIn);
  return declaration.kindOf(ReflectionKind.Class) ? [declaration] : [];
}

/** The groups of one entry point. `prefix` keeps its names apart from those of another. */
function groupsOf(exported: DeclarationReflection[], prefix: string, functions: Omit<Group, "members">): Group[] {
  const declared = exported.filter((each) => !each.kindOf(ReflectionKind.TypeAlias));
  const isFunction = (declaration: DeclarationReflection): boolean => signaturesOf(declaration).length > 0;
  const owners = new Set(declared.filter((each) => !isFunction(each)));
  // Iterating over a set also visits what is added meanwhile, so a class that a handed-out class returns is found too.
  for (const owner of owners) {
    for (const handedOut of classesHandedOutBy(owner)) owners.add(handedOut);
  }
  const members = declared.filter(isFunction).map((each) => memberOf(each, prefix + each.name, each.name));
  const groups = [{ ...functions, members }, ...[...owners].map((owner) => groupOf(owner, prefix + owner.name))];
  return groups.filter((group) => group.members.length > 0).sort((a, b) => a.name.localeCompare(b.name, "en"));
}

export async function readGroups(): Promise<Group[]> {
  const { main, miniature } = await readDeclarations();
  return [
    ...groupsOf(main, "", { name: "Lesson helpers", about: "" }),
    ...groupsOf(miniature, "miniature.", { name: "miniature", about: 'Imported from `"shufflebook/miniature"`.' }),
  ];
}
