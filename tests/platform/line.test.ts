import fc from "fast-check";
import { expect, test } from "vitest";
import { Line } from "../../lib/platform/browser/line.js";

test("messages arrive in the order of sending, whichever way each goes and whichever way is quicker", () => {
  const choices = fc.array(fc.boolean(), { maxLength: 12, size: "max" });
  const keepsOrder = fc.property(choices, choices, fc.nat(12), (haveBlobs, turns, turnsBeforeListening) => {
    const inChannel = [];
    const atPage = [];
    const sender = new Line({ postMessage: (data) => inChannel.push(data) }, (message) => atPage.push(message));
    const port = {};
    const receiver = new Line(port, () => undefined);
    for (const [index, hasBlobs] of haveBlobs.entries()) sender[hasBlobs ? "sendWithBlobs" : "send"](index);
    expect(atPage).toHaveLength(haveBlobs.filter(Boolean).length);

    const heard = [];
    const listen = () => receiver.listen((message) => heard.push(message));
    for (let turn = 0; inChannel.length + atPage.length > 0; turn++) {
      if (turn === turnsBeforeListening) listen();
      const isPagesTurn = atPage.length > 0 && (turns[turn] || inChannel.length === 0);
      if (isPagesTurn) receiver.receiveRelayed(atPage.shift());
      else port.onmessage({ data: inChannel.shift() });
    }
    listen();
    expect(heard).toEqual([...haveBlobs.keys()]);
  });
  fc.assert(keepsOrder, { seed: 1, numRuns: 500 });
});
