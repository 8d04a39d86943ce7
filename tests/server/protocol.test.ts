import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import protobuf from "protobufjs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { PROTOCOL } from "../../lib/connect/channel.js";
import { server } from "./support/both.js";

const [jar] = globSync("jars/spark-connect_*.jar", { cwd: server.home });
const theirs = new protobuf.Root();
const files = unzipSync(readFileSync(join(server.home, jar)), {
  filter: ({ name }) => /^spark\/connect\/.*\.proto$/.test(name),
});
for (const bytes of Object.values(files)) protobuf.parse(strFromU8(bytes), theirs);
theirs.addJSON(protobuf.common.get("google/protobuf/any.proto").nested);

const declared = (namespace) => (namespace.nestedArray ?? []).flatMap((nested) => [nested, ...declared(nested)]);
const ours = (kind) =>
  declared(PROTOCOL)
    .filter((each) => each instanceof kind)
    .map((each) => [each.fullName, each]);

function describeField(field) {
  const { id, repeated, keyType, partOf, resolvedType, type } = field.resolve();
  return { id, repeated, keyType, oneOf: partOf?.name, type: resolvedType?.fullName ?? type };
}

test.each(ours(protobuf.Type))("%s has Spark's field numbers and types", (name, message) => {
  const { fields } = theirs.lookupType(name);
  for (const field of message.fieldsArray)
    expect(describeField(field), field.name).toEqual(describeField(fields[field.name]));
});

test.each(ours(protobuf.Enum))("%s has Spark's values", (name, { values }) => {
  expect(theirs.lookupEnum(name).values).toMatchObject({ ...values });
});

test.each(ours(protobuf.Service))("%s has Spark's methods", (name, service) => {
  const signature = ({ requestType, responseType, requestStream, responseStream }) => [
    requestType,
    responseType,
    requestStream,
    responseStream,
  ];
  for (const method of service.methodsArray)
    expect(signature(method)).toEqual(signature(theirs.lookupService(name).methods[method.name]));
});
