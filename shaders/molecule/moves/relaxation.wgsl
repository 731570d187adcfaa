// Hamiltonian Monte Carlo in Cartesian coordinates. src/kernel/molecule/moves/relaxation.ts is its twin, and writes
// its table: the time step, the solvent's stride, each atom's inverse mass, and each rung's steps.

// Each thread moves this many atoms, and keeps their velocities in registers.
const OWN_ATOMS = CAPACITY / WORKGROUP;

var<workgroup> heat_by_thread: array<f32, WORKGROUP>;

fn relaxation_attempt(replica: Replica, attempt: Attempt, thread: u32) {
  let steps = whole(attempt.at + 2u + atoms() + replica.rung);
  let stride = whole(attempt.at + 1u);
  let head = random(replica, attempt.index, 0u);
  let is_short = (head.x & 15u) == 0u || job.birth == 1u;
  let dt = number(attempt.at) * (0.8 + 0.4 * fraction(head.x)) * select(1.0, 0.5, is_short);

  // Velocities are kept in units of their thermal spread.
  var velocity: array<vec3f, OWN_ATOMS>;
  var spread: array<f32, OWN_ATOMS>;
  var heat = 0.0;
  let origin = held(replica, u32(table.root));
  for (var own = 0u; own < OWN_ATOMS; own++) {
    let atom = thread + own * WORKGROUP;
    if (atom < atoms()) {
      let bits = random(replica, attempt.index, 1u + atom);
      velocity[own] = vec3f(normal_pair(Draw(bits.x, bits.y >> 12u)), normal_pair(Draw(bits.z, bits.w >> 12u)).x);
      spread[own] = sqrt(number(attempt.at + 2u + atom) / table.beta);
      heat -= 0.5 * dot(velocity[own], velocity[own]);
      position[atom] = held(replica, atom) - origin;
    }
  }
  storageBarrier();

  var start = vec2f();
  var end = vec2f();
  for (var step = 0u; step <= steps; step++) {
    end = evaluate(thread, replica.softness, f32(select(0u, stride, step % stride == 0u)));
    if (step == 0u) {
      start = end;
      keep(replica, thread, start);
    }
    let kick = table.beta * dt * select(1.0, 0.5, step == 0u || step == steps);
    for (var own = 0u; own < OWN_ATOMS; own++) {
      let atom = thread + own * WORKGROUP;
      if (atom < atoms()) {
        velocity[own] += kick * spread[own] * force_on(atom);
        position[atom] += select(dt, 0.0, step == steps) * spread[own] * velocity[own];
      }
    }
  }

  for (var own = 0u; own < OWN_ATOMS; own++) {
    heat += 0.5 * dot(velocity[own], velocity[own]);
  }
  heat_by_thread[thread] = heat;
  let is_allowed = keeps_walls(thread, false);
  var log_ratio = -rise(replica, start, end);
  for (var other = 0u; other < select(0u, WORKGROUP, thread == 0u); other++) {
    log_ratio -= heat_by_thread[other];
  }
  let accepted = agreed(thread, is_allowed && is_finite(log_ratio) && log_uniform(head.y) <= log_ratio);
  if (accepted) {
    keep(replica, thread, end);
  }
  if (thread == 0u) {
    records[replica.first + attempt.accepted] += f32(accepted);
    finish(replica);
  }
}
