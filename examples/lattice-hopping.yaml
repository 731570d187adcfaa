# yaml-language-server: $schema=../model.schema.json
# A diatomic molecule adsorbed on a 4 × 4 patch of a surface, with periodic edges. It hops between the sites and turns
# in the plane. A defect at (0, 0) binds it more strongly and stretches its bond, and a field pulls it along x.
name: lattice-hopping
energyUnit: kJ/mol
beta: 1 / 2.494 # 300 K
parameters: { trap: 6, field: 0.4, corrugation: 3 }
slow:
  i: { values: [0, 1, 2, 3] }
  j: { values: [0, 1, 2, 3] }
  turn: { min: -pi, max: pi, periodic: true }
# The rates only shape the proposal. These know of the field, and not of the defect.
jumps:
  - { to: { i: "mod(i + 1, 4)" }, rate: 1.2 }
  - { to: { i: "mod(i - 1, 4)" }, rate: 0.8 }
  - { to: { j: "mod(j + 1, 4)" }, rate: 1 }
  - { to: { j: "mod(j - 1, 4)" }, rate: 1 }
fast: # in nm: the centre's offset from its site, and the bond
  u: { mean: 0, sd: 1 / sqrt(beta * well) }
  v: { mean: 0, sd: 1 / sqrt(beta * well) }
  bond: { mean: rest, sd: 1 / sqrt(beta * 4e5), min: 0 }
let:
  defect: i == 0 && j == 0
  well: 4000 * (1 + defect)
  rest: 0.113 + 0.004 * defect
  site: -trap * defect - field * i
  rotation: corrugation * (1 - cos(4 * turn)) / 2 + defect * (1 - cos(2 * turn))
potential: site + rotation + well * (u^2 + v^2) / 2 + 2e5 * (bond - rest)^2
observables: { trapped: defect, length: bond }
