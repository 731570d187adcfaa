const SYMBOLS = (
  "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr " +
  "Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe"
).split(" ");

/** The elements of organic molecules, with the two-letter symbols first so that Cl is tried before C. */
const MASSES = Object.entries({
  Si: 28.085,
  Cl: 35.45,
  Se: 78.971,
  Br: 79.904,
  H: 1.008,
  B: 10.81,
  C: 12.011,
  N: 14.007,
  O: 15.999,
  F: 18.998,
  P: 30.974,
  S: 32.06,
  I: 126.904,
});

/** Wide enough for a united atom, or a methyl carbon that lent mass to its hydrogens. */
const MASS_TOLERANCE = 9.5;

/** The symbol for an atomic number or, where a force field gives none, for the atom's name and mass. */
export function elementOf(atomicNumber: number, name: string, mass: number): string {
  if (atomicNumber > 0) return SYMBOLS[atomicNumber - 1] ?? "X";
  const letters = name.replace(/^\d+/, "").toUpperCase();
  const byName = MASSES.find(
    ([symbol, standard]) => letters.startsWith(symbol.toUpperCase()) && Math.abs(mass - standard) < MASS_TOLERANCE,
  );
  // The margin is tight because a united CH2 is only 0.02 heavier than nitrogen.
  return (byName ?? MASSES.find(([, standard]) => Math.abs(mass - standard) < 0.012))?.[0] ?? "X";
}
