import { expect, test } from "vitest";
import { sourceOf } from "../../../src/input/build.js";
import { expectToolkitAgreement, toolkitRecords } from "../../support/sage.js";

const records = toolkitRecords("molecules");

test.for(records)("$name gets the OpenFF toolkit's terms and charges", async (record) => {
  expectToolkitAgreement((await sourceOf(record.smiles)).topology, record);
});

test("the comparison sees any one term that is dropped", async () => {
  const [aspirin] = records;
  const { topology } = await sourceOf(aspirin.smiles);
  for (const dropped of topology.terms.keys()) {
    const terms = topology.terms.toSpliced(dropped, 1);
    expect(() => expectToolkitAgreement({ ...topology, terms }, aspirin), `term ${dropped}`).toThrow();
  }
});
