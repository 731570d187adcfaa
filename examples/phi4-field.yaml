# yaml-language-server: $schema=../model.schema.json
# A φ⁴ field on a ring of 16 sites. Its mean has two wells, and passes between them by a pair of kinks. Only the
# potential and the reaction coordinate are given: the free energy is learnt, and the field is steered.
name: phi4-field
beta: 1
parameters: { coupling: 8, depth: 0.75, field: 0.02 }
coordinates:
  f0: -1
  f1: -1
  f2: -1
  f3: -1
  f4: -1
  f5: -1
  f6: -1
  f7: -1
  f8: -1
  f9: -1
  f10: -1
  f11: -1
  f12: -1
  f13: -1
  f14: -1
  f15: -1
slow:
  m: { of: total / 16 }
let:
  total: f0 + f1 + f2 + f3 + f4 + f5 + f6 + f7 + f8 + f9 + f10 + f11 + f12 + f13 + f14 + f15
  gradient: >-
    (f0 - f1)^2 + (f1 - f2)^2 + (f2 - f3)^2 + (f3 - f4)^2 +
    (f4 - f5)^2 + (f5 - f6)^2 + (f6 - f7)^2 + (f7 - f8)^2 +
    (f8 - f9)^2 + (f9 - f10)^2 + (f10 - f11)^2 + (f11 - f12)^2 +
    (f12 - f13)^2 + (f13 - f14)^2 + (f14 - f15)^2 + (f15 - f0)^2
  wells: >-
    (f0^2 - 1)^2 + (f1^2 - 1)^2 + (f2^2 - 1)^2 + (f3^2 - 1)^2 +
    (f4^2 - 1)^2 + (f5^2 - 1)^2 + (f6^2 - 1)^2 + (f7^2 - 1)^2 +
    (f8^2 - 1)^2 + (f9^2 - 1)^2 + (f10^2 - 1)^2 + (f11^2 - 1)^2 +
    (f12^2 - 1)^2 + (f13^2 - 1)^2 + (f14^2 - 1)^2 + (f15^2 - 1)^2
potential: coupling * gradient / 2 + depth * wells - field * total
observables: { up: m > 0, square: f0^2 }
