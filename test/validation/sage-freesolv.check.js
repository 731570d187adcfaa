// The SMILES are those of FreeSolv 0.52 (Mobley, Guthrie, Duarte Ramos Matos and others; github.com/MobleyLab/FreeSolv).
import { expect, test } from "vitest";
import { sourceOf } from "../../src/input/build.js";
import { inchiOf, molfileOf } from "../support/molfiles.js";
import { expectToolkitAgreement, toolkitRecords } from "../support/sage.js";

test.for(toolkitRecords("freesolv"))(
  "$name gets the toolkit's terms and charges, and its own isomer",
  async (record) => {
    const source = await sourceOf(record.smiles);
    expectToolkitAgreement(source.topology, record);
    const chosen = /: (\S+)\. The others/.exec(source.topology.warnings[0]?.message)?.[1];
    expect(inchiOf(molfileOf(source))).toBe(inchiOf(chosen ?? record.smiles));
  },
);
