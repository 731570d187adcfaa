# yaml-language-server: $schema=../model.schema.json
# Three time scales: a slow isomerisation z, three floppy side groups a, b and c that follow it, and a bath of 24 stiff
# vibrations. The side groups have several rotamers, so most draws of them are poor. The level weeds those out for the
# price of three cosines, before the bath is drawn.
name: three-scales
beta: 1
parameters: { barrier: 6, tilt: 0.4, hindrance: 2.5, stiffness: 1e4 }
slow:
  z: {}
freeEnergy: isomer
levels:
  - variables:
      a: { mean: z, sd: 1 }
      b: { mean: -z, sd: 1 }
      c: { mean: z^2, sd: 1 }
    freeEnergy: isomer + rotamers
fast:
  y0: { mean: sin(a + z), sd: width }
  y1: { mean: sin(b + z), sd: width }
  y2: { mean: sin(c + z), sd: width }
  y3: { mean: sin(a + 2 * z), sd: width }
  y4: { mean: sin(b + 2 * z), sd: width }
  y5: { mean: sin(c + 2 * z), sd: width }
  y6: { mean: sin(a + 3 * z), sd: width }
  y7: { mean: sin(b + 3 * z), sd: width }
  y8: { mean: sin(c + 3 * z), sd: width }
  y9: { mean: sin(a + 4 * z), sd: width }
  y10: { mean: sin(b + 4 * z), sd: width }
  y11: { mean: sin(c + 4 * z), sd: width }
  y12: { mean: sin(a + 5 * z), sd: width }
  y13: { mean: sin(b + 5 * z), sd: width }
  y14: { mean: sin(c + 5 * z), sd: width }
  y15: { mean: sin(a + 6 * z), sd: width }
  y16: { mean: sin(b + 6 * z), sd: width }
  y17: { mean: sin(c + 6 * z), sd: width }
  y18: { mean: sin(a + 7 * z), sd: width }
  y19: { mean: sin(b + 7 * z), sd: width }
  y20: { mean: sin(c + 7 * z), sd: width }
  y21: { mean: sin(a + 8 * z), sd: width }
  y22: { mean: sin(b + 8 * z), sd: width }
  y23: { mean: sin(c + 8 * z), sd: width }
let:
  width: 1 / sqrt(beta * stiffness)
  isomer: barrier * (z^2 - 1)^2 + tilt * z
  rotamers: >-
    ((a - z)^2 + (b + z)^2 + (c - z^2)^2) / 2 - hindrance * (cos(3 * a) + cos(3 * b) + cos(3 * c))
  bath: >-
    (y0 - sin(a + z))^2 + (y1 - sin(b + z))^2 + (y2 - sin(c + z))^2 +
    (y3 - sin(a + 2 * z))^2 + (y4 - sin(b + 2 * z))^2 + (y5 - sin(c + 2 * z))^2 +
    (y6 - sin(a + 3 * z))^2 + (y7 - sin(b + 3 * z))^2 + (y8 - sin(c + 3 * z))^2 +
    (y9 - sin(a + 4 * z))^2 + (y10 - sin(b + 4 * z))^2 + (y11 - sin(c + 4 * z))^2 +
    (y12 - sin(a + 5 * z))^2 + (y13 - sin(b + 5 * z))^2 + (y14 - sin(c + 5 * z))^2 +
    (y15 - sin(a + 6 * z))^2 + (y16 - sin(b + 6 * z))^2 + (y17 - sin(c + 6 * z))^2 +
    (y18 - sin(a + 7 * z))^2 + (y19 - sin(b + 7 * z))^2 + (y20 - sin(c + 7 * z))^2 +
    (y21 - sin(a + 8 * z))^2 + (y22 - sin(b + 8 * z))^2 + (y23 - sin(c + 8 * z))^2
potential: isomer + rotamers + stiffness * bath / 2 + 0.3 * y0 # the last term is what the level does not know
observables: { right: z > 0, side: a }
