import fc from "fast-check";
import { expect, test } from "vitest";
import { tableRecords } from "../../src/input/csv/smiles-table.js";
import { listMolecules } from "../../src/input/molecule-list.js";
import { refusalOf, SAVED_FORMS } from "../support/molecule-fixtures.js";

const read = (content) => tableRecords({ name: "in.csv", content }).map(({ name, text }) => [name, text]);
const TABLE = 'id,Name,SMILES\n1,ethanol,CCO\n2,"1,2-diol",OCCO\n';
const EXPECTED = [
  ["ethanol", "CCO"],
  ["1,2-diol", "OCCO"],
];

test.each([
  TABLE,
  "canonical_smiles;compound;mass\nCCO;ethanol;46,07\n;;\nOCCO;1,2-diol;62,07",
  "Drug SMILES\n\nname\tSMILES\tIsomeric SMILES\nethanol\tC\tCCO\n1,2-diol\tC\tOCCO",
  "# from a paper, with remarks\n# id; SMILES; iupac name\n1; CCO; ethanol\n# more\n2; OCCO; 1,2-diol",
  'CCO,ethanol\nOCCO,"1,2-diol"',
  "smiles,name\nCCO,ethanol\nOCCO,1,2-diol",
  ...Object.values(SAVED_FORMS).map((form) => form(TABLE)),
])("a table gives its names and SMILES (%#)", (content) => expect(read(content)).toEqual(EXPECTED));

test("a row keeps its line, also with no SMILES", () => {
  const records = tableRecords({ name: "in.csv", content: 'name,smiles\n"two\nlines",C\n\nnone,\n' });
  expect(records).toMatchObject([
    { name: "two lines", line: 2 },
    { name: "none", text: "", line: 5 },
  ]);
});

test("any quoted names come back, and any text gives records or an InputError", () => {
  const name = fc.string().filter((text) => text === text.trim());
  const roundTrip = fc.property(fc.array(name), fc.constantFrom(",", ";", "\t"), (names, separator) => {
    const rows = names.map((text) => `"${text.replaceAll('"', '""')}"${separator}CCO`);
    expect(read([`name${separator}smiles`, ...rows].join("\n"))).toEqual(names.map((text) => [text, "CCO"]));
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 200 });
  const junk = fc.array(fc.constantFrom("smiles", "CC", ",", ";", '"', "\n", "#", " ")).map((words) => words.join(""));
  fc.assert(
    fc.property(junk, (text) => void refusalOf(() => read(text))),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ["in.csv", "name,formula\nwater,H2O", /no column holds SMILES/],
  ["in.csv", "name,smiles", /holds no molecule/],
  ["in.csv", 'smiles,name\nCC,"5 inch\nCO,methanol', /in.csv:2: a quote/],
  ["in.top", "", /no list of molecules/],
  ["in.smi", "C\n".repeat(100_001), /limit is 100000/],
])("%s is refused (%#)", (name, content, message) => expect(listMolecules({ name, content })).rejects.toThrow(message));
