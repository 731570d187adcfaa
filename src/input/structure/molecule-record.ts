/** Plain data, which a worker can be sent. */
export interface MoleculeRecord {
  format: "smiles" | "sdf" | "mol2";
  /** Empty where the file gives none. */
  name: string;
  text: string;
  /** Where the text starts. A SMILES that was typed has no place. */
  file?: string;
  line?: number;
}
