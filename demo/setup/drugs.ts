// The molecules that stand under the SMILES box.

export const DRUGS = new Map([
  ["aspirin", "CC(=O)Oc1ccccc1C(=O)O"],
  ["(S)-nicotine", "CN1CCC[C@H]1c1cccnc1"],
  ["(S)-ibuprofen", "CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O"],
  ["propofol", "CC(C)c1cccc(C(C)C)c1O"],
  ["lidocaine", "CCN(CC)CC(=O)Nc1c(C)cccc1C"],
]);

export const drugNameOf = (smiles: string): string | undefined => [...DRUGS].find(([, own]) => own === smiles)?.[0];

/** The SMILES of one of these, by its name with or without its hand. */
export function drugNamed(text: string): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/^\(s\)-/, "");
  return [...DRUGS].find(([name]) => plain(name) === plain(text))?.[1];
}
