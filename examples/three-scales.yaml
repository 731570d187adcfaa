# yaml-language-server: $schema=../model.schema.json
# Three time scales: a slow isomerisation z, three floppy side groups a, b and c that follow it, and a bath of 96 stiff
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
  y3: { mean: sin(a + 1.1 * z), sd: width }
  y4: { mean: sin(b + 1.1 * z), sd: width }
  y5: { mean: sin(c + 1.1 * z), sd: width }
  y6: { mean: sin(a + 1.2 * z), sd: width }
  y7: { mean: sin(b + 1.2 * z), sd: width }
  y8: { mean: sin(c + 1.2 * z), sd: width }
  y9: { mean: sin(a + 1.3 * z), sd: width }
  y10: { mean: sin(b + 1.3 * z), sd: width }
  y11: { mean: sin(c + 1.3 * z), sd: width }
  y12: { mean: sin(a + 1.4 * z), sd: width }
  y13: { mean: sin(b + 1.4 * z), sd: width }
  y14: { mean: sin(c + 1.4 * z), sd: width }
  y15: { mean: sin(a + 1.5 * z), sd: width }
  y16: { mean: sin(b + 1.5 * z), sd: width }
  y17: { mean: sin(c + 1.5 * z), sd: width }
  y18: { mean: sin(a + 1.6 * z), sd: width }
  y19: { mean: sin(b + 1.6 * z), sd: width }
  y20: { mean: sin(c + 1.6 * z), sd: width }
  y21: { mean: sin(a + 1.7 * z), sd: width }
  y22: { mean: sin(b + 1.7 * z), sd: width }
  y23: { mean: sin(c + 1.7 * z), sd: width }
  y24: { mean: sin(a + 1.8 * z), sd: width }
  y25: { mean: sin(b + 1.8 * z), sd: width }
  y26: { mean: sin(c + 1.8 * z), sd: width }
  y27: { mean: sin(a + 1.9 * z), sd: width }
  y28: { mean: sin(b + 1.9 * z), sd: width }
  y29: { mean: sin(c + 1.9 * z), sd: width }
  y30: { mean: sin(a + 2 * z), sd: width }
  y31: { mean: sin(b + 2 * z), sd: width }
  y32: { mean: sin(c + 2 * z), sd: width }
  y33: { mean: sin(a + 2.1 * z), sd: width }
  y34: { mean: sin(b + 2.1 * z), sd: width }
  y35: { mean: sin(c + 2.1 * z), sd: width }
  y36: { mean: sin(a + 2.2 * z), sd: width }
  y37: { mean: sin(b + 2.2 * z), sd: width }
  y38: { mean: sin(c + 2.2 * z), sd: width }
  y39: { mean: sin(a + 2.3 * z), sd: width }
  y40: { mean: sin(b + 2.3 * z), sd: width }
  y41: { mean: sin(c + 2.3 * z), sd: width }
  y42: { mean: sin(a + 2.4 * z), sd: width }
  y43: { mean: sin(b + 2.4 * z), sd: width }
  y44: { mean: sin(c + 2.4 * z), sd: width }
  y45: { mean: sin(a + 2.5 * z), sd: width }
  y46: { mean: sin(b + 2.5 * z), sd: width }
  y47: { mean: sin(c + 2.5 * z), sd: width }
  y48: { mean: sin(a + 2.6 * z), sd: width }
  y49: { mean: sin(b + 2.6 * z), sd: width }
  y50: { mean: sin(c + 2.6 * z), sd: width }
  y51: { mean: sin(a + 2.7 * z), sd: width }
  y52: { mean: sin(b + 2.7 * z), sd: width }
  y53: { mean: sin(c + 2.7 * z), sd: width }
  y54: { mean: sin(a + 2.8 * z), sd: width }
  y55: { mean: sin(b + 2.8 * z), sd: width }
  y56: { mean: sin(c + 2.8 * z), sd: width }
  y57: { mean: sin(a + 2.9 * z), sd: width }
  y58: { mean: sin(b + 2.9 * z), sd: width }
  y59: { mean: sin(c + 2.9 * z), sd: width }
  y60: { mean: sin(a + 3 * z), sd: width }
  y61: { mean: sin(b + 3 * z), sd: width }
  y62: { mean: sin(c + 3 * z), sd: width }
  y63: { mean: sin(a + 3.1 * z), sd: width }
  y64: { mean: sin(b + 3.1 * z), sd: width }
  y65: { mean: sin(c + 3.1 * z), sd: width }
  y66: { mean: sin(a + 3.2 * z), sd: width }
  y67: { mean: sin(b + 3.2 * z), sd: width }
  y68: { mean: sin(c + 3.2 * z), sd: width }
  y69: { mean: sin(a + 3.3 * z), sd: width }
  y70: { mean: sin(b + 3.3 * z), sd: width }
  y71: { mean: sin(c + 3.3 * z), sd: width }
  y72: { mean: sin(a + 3.4 * z), sd: width }
  y73: { mean: sin(b + 3.4 * z), sd: width }
  y74: { mean: sin(c + 3.4 * z), sd: width }
  y75: { mean: sin(a + 3.5 * z), sd: width }
  y76: { mean: sin(b + 3.5 * z), sd: width }
  y77: { mean: sin(c + 3.5 * z), sd: width }
  y78: { mean: sin(a + 3.6 * z), sd: width }
  y79: { mean: sin(b + 3.6 * z), sd: width }
  y80: { mean: sin(c + 3.6 * z), sd: width }
  y81: { mean: sin(a + 3.7 * z), sd: width }
  y82: { mean: sin(b + 3.7 * z), sd: width }
  y83: { mean: sin(c + 3.7 * z), sd: width }
  y84: { mean: sin(a + 3.8 * z), sd: width }
  y85: { mean: sin(b + 3.8 * z), sd: width }
  y86: { mean: sin(c + 3.8 * z), sd: width }
  y87: { mean: sin(a + 3.9 * z), sd: width }
  y88: { mean: sin(b + 3.9 * z), sd: width }
  y89: { mean: sin(c + 3.9 * z), sd: width }
  y90: { mean: sin(a + 4 * z), sd: width }
  y91: { mean: sin(b + 4 * z), sd: width }
  y92: { mean: sin(c + 4 * z), sd: width }
  y93: { mean: sin(a + 4.1 * z), sd: width }
  y94: { mean: sin(b + 4.1 * z), sd: width }
  y95: { mean: sin(c + 4.1 * z), sd: width }
let:
  width: 1 / sqrt(beta * stiffness)
  isomer: barrier * (z^2 - 1)^2 + tilt * z
  rotamers: >-
    ((a - z)^2 + (b + z)^2 + (c - z^2)^2) / 2 - hindrance * (cos(3 * a) + cos(3 * b) + cos(3 * c))
  bath: >-
    (y0 - sin(a + z))^2 + (y1 - sin(b + z))^2 + (y2 - sin(c + z))^2 +
    (y3 - sin(a + 1.1 * z))^2 + (y4 - sin(b + 1.1 * z))^2 + (y5 - sin(c + 1.1 * z))^2 +
    (y6 - sin(a + 1.2 * z))^2 + (y7 - sin(b + 1.2 * z))^2 + (y8 - sin(c + 1.2 * z))^2 +
    (y9 - sin(a + 1.3 * z))^2 + (y10 - sin(b + 1.3 * z))^2 + (y11 - sin(c + 1.3 * z))^2 +
    (y12 - sin(a + 1.4 * z))^2 + (y13 - sin(b + 1.4 * z))^2 + (y14 - sin(c + 1.4 * z))^2 +
    (y15 - sin(a + 1.5 * z))^2 + (y16 - sin(b + 1.5 * z))^2 + (y17 - sin(c + 1.5 * z))^2 +
    (y18 - sin(a + 1.6 * z))^2 + (y19 - sin(b + 1.6 * z))^2 + (y20 - sin(c + 1.6 * z))^2 +
    (y21 - sin(a + 1.7 * z))^2 + (y22 - sin(b + 1.7 * z))^2 + (y23 - sin(c + 1.7 * z))^2 +
    (y24 - sin(a + 1.8 * z))^2 + (y25 - sin(b + 1.8 * z))^2 + (y26 - sin(c + 1.8 * z))^2 +
    (y27 - sin(a + 1.9 * z))^2 + (y28 - sin(b + 1.9 * z))^2 + (y29 - sin(c + 1.9 * z))^2 +
    (y30 - sin(a + 2 * z))^2 + (y31 - sin(b + 2 * z))^2 + (y32 - sin(c + 2 * z))^2 +
    (y33 - sin(a + 2.1 * z))^2 + (y34 - sin(b + 2.1 * z))^2 + (y35 - sin(c + 2.1 * z))^2 +
    (y36 - sin(a + 2.2 * z))^2 + (y37 - sin(b + 2.2 * z))^2 + (y38 - sin(c + 2.2 * z))^2 +
    (y39 - sin(a + 2.3 * z))^2 + (y40 - sin(b + 2.3 * z))^2 + (y41 - sin(c + 2.3 * z))^2 +
    (y42 - sin(a + 2.4 * z))^2 + (y43 - sin(b + 2.4 * z))^2 + (y44 - sin(c + 2.4 * z))^2 +
    (y45 - sin(a + 2.5 * z))^2 + (y46 - sin(b + 2.5 * z))^2 + (y47 - sin(c + 2.5 * z))^2 +
    (y48 - sin(a + 2.6 * z))^2 + (y49 - sin(b + 2.6 * z))^2 + (y50 - sin(c + 2.6 * z))^2 +
    (y51 - sin(a + 2.7 * z))^2 + (y52 - sin(b + 2.7 * z))^2 + (y53 - sin(c + 2.7 * z))^2 +
    (y54 - sin(a + 2.8 * z))^2 + (y55 - sin(b + 2.8 * z))^2 + (y56 - sin(c + 2.8 * z))^2 +
    (y57 - sin(a + 2.9 * z))^2 + (y58 - sin(b + 2.9 * z))^2 + (y59 - sin(c + 2.9 * z))^2 +
    (y60 - sin(a + 3 * z))^2 + (y61 - sin(b + 3 * z))^2 + (y62 - sin(c + 3 * z))^2 +
    (y63 - sin(a + 3.1 * z))^2 + (y64 - sin(b + 3.1 * z))^2 + (y65 - sin(c + 3.1 * z))^2 +
    (y66 - sin(a + 3.2 * z))^2 + (y67 - sin(b + 3.2 * z))^2 + (y68 - sin(c + 3.2 * z))^2 +
    (y69 - sin(a + 3.3 * z))^2 + (y70 - sin(b + 3.3 * z))^2 + (y71 - sin(c + 3.3 * z))^2 +
    (y72 - sin(a + 3.4 * z))^2 + (y73 - sin(b + 3.4 * z))^2 + (y74 - sin(c + 3.4 * z))^2 +
    (y75 - sin(a + 3.5 * z))^2 + (y76 - sin(b + 3.5 * z))^2 + (y77 - sin(c + 3.5 * z))^2 +
    (y78 - sin(a + 3.6 * z))^2 + (y79 - sin(b + 3.6 * z))^2 + (y80 - sin(c + 3.6 * z))^2 +
    (y81 - sin(a + 3.7 * z))^2 + (y82 - sin(b + 3.7 * z))^2 + (y83 - sin(c + 3.7 * z))^2 +
    (y84 - sin(a + 3.8 * z))^2 + (y85 - sin(b + 3.8 * z))^2 + (y86 - sin(c + 3.8 * z))^2 +
    (y87 - sin(a + 3.9 * z))^2 + (y88 - sin(b + 3.9 * z))^2 + (y89 - sin(c + 3.9 * z))^2 +
    (y90 - sin(a + 4 * z))^2 + (y91 - sin(b + 4 * z))^2 + (y92 - sin(c + 4 * z))^2 +
    (y93 - sin(a + 4.1 * z))^2 + (y94 - sin(b + 4.1 * z))^2 + (y95 - sin(c + 4.1 * z))^2
potential: isomer + rotamers + stiffness * bath / 2 + 0.1 * y0 # the last term is what the level does not know
observables: { right: z > 0, side: a }
