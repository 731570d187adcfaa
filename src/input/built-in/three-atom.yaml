# The three-atom molecule of Legoll and Lelièvre: two stiff bonds, and an angle with two wells.
name: three-atom
beta: 1
parameters: { epsilon: 1e-4 }
slow:
  theta: { min: 0, max: pi, of: "atan2(yc, xc)" }
fast:
  a: { mean: 1, sd: sqrt(epsilon / beta), of: xa }
  r: { mean: 1, sd: sqrt(epsilon / beta), min: 0, of: "sqrt(xc^2 + yc^2)" }
positions: { xa: a, xc: r * cos(theta), yc: r * sin(theta) }
let: { bend: 104 * ((theta - pi/2)^2 - 0.3838^2)^2 }
potential: ((a - 1)^2 + (r - 1)^2) / (2 * epsilon) + bend
freeEnergy: bend
observables: { bond: r }
