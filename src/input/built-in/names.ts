/** Apart from the models themselves, so that a page can list them without loading their readers. */
export const BUILT_IN_MODELS: readonly string[] = ["three-atom", "butane", "alanine-dipeptide"];
