// Indirect reconstruction. A spring ties the reaction coordinates to z, and drags the positions along as z goes to
// its proposed value. Leapfrog steps on a schedule that reads the same backwards keep volume and can be reversed, so
// the micro test on the change of the whole energy, kinetic included, is exact for any number of steps.

fn kinetic_energy(momenta: Normals) -> f32 {
  var total = 0.0;
  /* unroll */ for (var i = 0u; i < KEPT; i++) {
    total += momenta[i] * momenta[i];
  }
  return 0.5 * total;
}

fn attempt(offer: Offer, stream: Stream, head: vec4u) -> Attempt {
  var momenta = draw_normals(stream, head);
  // A step of varying length falls into no resonance, and now and then gets out of a stiff corner.
  let step = STEERING_STEP * exp(-STEP_JITTER * momenta[KEPT] * momenta[KEPT]);
  let first_kinetic = kinetic_energy(momenta);
  var x: Normals;
  /* unroll */ for (var i = 0u; i < KEPT; i++) {
    x[i] = offer.kept[i];
  }
  var path: Slow;
  /* unroll */ for (var j = 0u; j < SLOW; j++) {
    let difference = offer.there[j] - offer.here[j];
    path[j] = difference - PERIOD[j] * floor(difference / select(1.0, PERIOD[j], PERIOD[j] > 0.0) + 0.5);
  }

  let steps = select(0u, STEERING_STEPS, offer.wanted & (job.birth == 0u));
  var defined = true;
  var done = 0u;
  for (; done < steps; done++) {
    let t = (f32(done) + 0.5) / f32(STEERING_STEPS);
    var z: Slow;
    /* unroll */ for (var j = 0u; j < SLOW; j++) {
      z[j] = offer.here[j] + path[j] * (t * t * (3.0 - 2.0 * t));
    }
    /* unroll */ for (var i = 0u; i < KEPT; i++) {
      x[i] += 0.5 * SCALE[i] * (step * momenta[i]);
    }
    let pull = pull_at(z, x);
    defined &= pull[KEPT] != 0.0;
    /* unroll */ for (var i = 0u; i < KEPT; i++) {
      momenta[i] += step * pull[i];
      x[i] += 0.5 * SCALE[i] * (step * momenta[i]);
    }
  }

  let heat = kinetic_energy(momenta) - first_kinetic;
  var candidate = reconstruct(offer.there, offer.energy, x);
  candidate.defined &= defined & is_finite(heat);
  return Attempt(candidate, offer.log_uniform + heat, 0u, done == steps);
}
