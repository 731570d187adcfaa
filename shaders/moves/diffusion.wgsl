// One Euler-Maruyama step: Brownian motion, Langevin dynamics, the effective dynamics, and MALA.
// The guide holds β b, then the diagonal of σ's Cholesky factor, then the rest of that factor, row by row.

fn sd_of(guide: Guide, i: u32) -> f32 {
  return NOISE[i] * guide[SLOW + i];
}

// The mean of variable i, given the standardised residuals of the variables before it.
fn mean_of(z: f32, guide: Guide, i: u32, residuals: Slow) -> f32 {
  var shift = 0.0;
  /* unroll */ for (var j = 0u; j < CORRELATED; j++) {
    if (j < i) {
      shift += guide[2u * SLOW + (i * i - i) / 2u + j] * residuals[j];
    }
  }
  return z + (STEP[i] * guide[i] + NOISE[i] * shift);
}

fn nearest_image(difference: f32, i: u32) -> f32 {
  let period = PERIOD[i];
  return select(difference, difference - period * floor(difference / max(period, 1e-30) + 0.5), period > 0.0);
}

fn propose(here: Site, draws: Draws) -> Slow {
  let guide = guide_of(here.carried);
  var noise: array<vec2f, PAIRS>;
  /* unroll */ for (var pair = 0u; pair < PAIRS; pair++) {
    noise[pair] = normal_pair(draws[pair]);
  }
  var z: Slow;
  var residuals: Slow;
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    let sd = sd_of(guide, i);
    let kick = sd * noise[i / 2u][i % 2u];
    z[i] = mean_of(here.z[i], guide, i, residuals) + kick;
    // Later variables follow the wrapped residual, so that the density is a product of wrapped normals.
    residuals[i] = select(0.0, nearest_image(kick, i) / sd, is_moving(i, draws));
  }
  return z;
}

// The wrapped normal over its nearest image, for a residual x and a period p in standard deviations.
// A narrow one needs two more images, and a wide one three Fourier terms, for an error near 1e-7.
fn wrapping_factor(x: f32, p: f32) -> f32 {
  if (p > 4.0) {
    return 1.0 + exp(-p * (0.5 * p - x)) + exp(-p * (0.5 * p + x));
  }
  let q = exp(-2.0 * PI * PI / (p * p));
  let q4 = q * q * q * q;
  let c = cos_sin(TAU * x / p).x;
  let series = 1.0 + 2.0 * (q * c + q4 * (2.0 * c * c - 1.0) + q4 * q4 * q * c * (4.0 * c * c - 3.0));
  return series * sqrt(TAU) / p * exp(0.5 * x * x);
}

// q(end | start) is exp(x) × y, up to a constant.
fn density(start: Site, end: Site, draws: Draws) -> vec2f {
  let guide = guide_of(start.carried);
  var residuals: Slow;
  var exponent = 0.0;
  var factor = 1.0;
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    if (is_moving(i, draws)) {
      let inverse_sd = 1.0 / sd_of(guide, i);
      // Subtracting the start first keeps a small step exact.
      residuals[i] = nearest_image((end.z[i] - start.z[i]) - mean_of(0.0, guide, i, residuals), i) * inverse_sd;
      exponent -= 0.5 * residuals[i] * residuals[i];
      if (CORRELATED > 0u) {
        exponent -= log(guide[SLOW + i]);
      }
      if (PERIOD[i] > 0.0) {
        // Scaled so that the product over many wide steps stays near 1.
        factor *= wrapping_factor(residuals[i], PERIOD[i] * inverse_sd) * min(1.0, 0.25 * PERIOD[i] / NOISE[i]);
      }
    }
  }
  return vec2f(exponent, factor);
}

fn log_proposal_ratio(here: Site, there: Site, draws: Draws) -> f32 {
  if (SYMMETRIC) {
    return 0.0;
  }
  let back = density(there, here, draws);
  let forth = density(here, there, draws);
  if (ANY_PERIODIC) {
    return back.x - forth.x + log(back.y / forth.y);
  }
  return back.x - forth.x;
}
