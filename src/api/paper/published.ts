// The figures that Vandecasteele and Samaey print. They are shown beside ours, and enter no calculation.

export type PublishedRow = [macro: number, micro: number, runTimeGain: number, varianceGain: number, totalGain: number];

/** Tables 1 to 4, by ε and then by the label of the setting. */
export const PUBLISHED_THREE_ATOM: Record<number, Record<string, PublishedRow>> = {
  1e-4: {
    "Langevin, Ā¹, ν̄¹": [0.749932, 1, 2.45692, 85.3266, 209.64],
    "Langevin, Ā², ν̄¹": [0.730384, 0.432508, 2.62306, 28.4122, 74.527],
    "Langevin, Ā³, ν̄¹": [0.749653, 0.950238, 1.95663, 99.7186, 195.112],
    "Brownian, Ā¹, ν̄¹": [0.645188, 1, 3.03108, 85.1586, 258.122],
    "Brownian, Ā², ν̄¹": [0.61375, 0.597058, 3.28045, 35.6794, 117.044],
    "Brownian, Ā³, ν̄¹": [0.645654, 0.959794, 2.72728, 81.3405, 221.838],
    "Langevin, Ā¹, ν̄²": [0.749891, 0.476963, 2.45479, 37.5736, 92.2354],
    "Langevin, Ā², ν̄²": [0.730482, 0.266464, 2.62922, 17.2829, 45.4405],
    "Langevin, Ā³, ν̄²": [0.749654, 0.474436, 1.92062, 50.257, 96.5246],
  },
  1e-6: {
    "Langevin, Ā¹, ν̄¹": [0.749906, 1, 2.50343, 3297.65, 8255.44],
    "Langevin, Ā², ν̄¹": [0.730538, 0.43242, 2.64621, 933.64, 2470.61],
    "Langevin, Ā³, ν̄¹": [0.749596, 0.950308, 1.99301, 2461.08, 4904.96],
    "Brownian, Ā¹, ν̄¹": [0.645272, 1, 3.058, 3223.1, 9856.26],
    "Brownian, Ā², ν̄¹": [0.613716, 0.59717, 3.31087, 1274.01, 4218.07],
    "Brownian, Ā³, ν̄¹": [0.645702, 0.959848, 2.77357, 3229.06, 8956.03],
    "Langevin, Ā¹, ν̄²": [0.750029, 0.47711, 2.58486, 1250.1, 3231.34],
    "Langevin, Ā², ν̄²": [0.730455, 0.266443, 2.65114, 547.826, 1452.37],
    "Langevin, Ā³, ν̄²": [0.749564, 0.474496, 1.93858, 1396.05, 2706.35],
  },
};

/** Table 6. */
export const PUBLISHED_BUTANE = {
  mala: { micro: 0.7365, seconds: 5503, variance: 0.0817 },
  mm: { macro: 0.28919, micro: 1, seconds: 279, variance: 0.00564, totalGain: 303.95 },
};

export const PUBLISHED_STEPS = 1e6;
