// Each function returns one thread's share of a table's energy, and adds `weight` times its forces. 0 skips those.

// A spring's row is its atoms, k, its rest value, and whether it is quartic or in the cosine.
fn bond_energy(thread: u32, rows: Rows, weight: f32) -> f32 {
  var energy = 0.0;
  for (var index = thread; index < rows.count; index += WORKGROUP) {
    let row = force_field[rows.first + index];
    let atoms = atoms_in(row.x);
    let gap = position[atoms.y] - position[atoms.x];
    let square = floored_square(gap);
    let inverse = inverseSqrt(square);
    let is_quartic = row.w != 0u;
    let stretch = select(square * inverse, square, is_quartic) - bitcast<f32>(row.z);
    let slope = bitcast<f32>(row.y) * stretch;
    energy += 0.5 * slope * stretch;
    if (weight != 0.0) {
      let force = gap * (weight * slope * select(inverse, 2.0, is_quartic));
      add_force(atoms.x, force);
      add_force(atoms.y, -force);
    }
  }
  return energy;
}

fn angle_energy(thread: u32, rows: Rows, weight: f32) -> f32 {
  var energy = 0.0;
  for (var index = thread; index < rows.count; index += WORKGROUP) {
    let row = force_field[rows.first + index];
    let atoms = atoms_in(row.x);
    let u = position[atoms.x] - position[atoms.y];
    let v = position[atoms.z] - position[atoms.y];
    let squares = vec2f(floored_square(u), floored_square(v));
    // The cross product keeps the angle and its gradient accurate near 180°, where the cosine does not.
    let normal = cross(u, v);
    let area = sqrt(floored_square(normal));
    let inverse_lengths = inverseSqrt(squares.x * squares.y);
    let is_cosine = row.w != 0u;
    let bend = select(angle_of(area, dot(u, v)), dot(u, v) * inverse_lengths, is_cosine) - bitcast<f32>(row.z);
    let slope = bitcast<f32>(row.y) * bend;
    energy += 0.5 * slope * bend;
    if (weight != 0.0) {
      let pull = weight * slope * select(-1.0 / area, inverse_lengths, is_cosine) / squares;
      let on_first = cross(u, normal) * pull.x;
      let on_last = cross(normal, v) * pull.y;
      add_force(atoms.x, on_first);
      add_force(atoms.y, -on_first - on_last);
      add_force(atoms.z, on_last);
    }
  }
  return energy;
}

// A dihedral angle, and its gradient at three of the atoms.
struct Twist {
  cosine: f32,
  sine: f32,
  by_first: vec3f,
  by_second: vec3f,
  by_last: vec3f,
}

fn twist_of(atoms: vec4u) -> Twist {
  let first = position[atoms.y] - position[atoms.x];
  let axis = position[atoms.z] - position[atoms.y];
  let last = position[atoms.w] - position[atoms.z];
  let m = cross(first, axis);
  let n = cross(axis, last);
  let inverse = inverseSqrt(vec3f(floored_square(m), floored_square(n), floored_square(axis)));
  let span = floored_square(axis) * inverse.z;
  let by_first = m * (-span * inverse.x * inverse.x);
  let by_last = n * (span * inverse.y * inverse.y);
  let by_second = (by_last * dot(last, axis) - by_first * dot(first, axis)) * (inverse.z * inverse.z) - by_first;
  let norm = inverse.x * inverse.y;
  return Twist(dot(m, n) * norm, span * dot(first, n) * norm, by_first, by_second, by_last);
}

// Adds the forces of an energy that rises with the angle at this slope.
fn add_twist_forces(atoms: vec4u, twist: Twist, slope: f32) {
  add_force(atoms.x, -slope * twist.by_first);
  add_force(atoms.y, -slope * twist.by_second);
  add_force(atoms.z, slope * (twist.by_first + twist.by_second + twist.by_last));
  add_force(atoms.w, -slope * twist.by_last);
}

fn improper_energy(thread: u32, rows: Rows, weight: f32) -> f32 {
  var energy = 0.0;
  for (var index = thread; index < rows.count; index += WORKGROUP) {
    let row = force_field[rows.first + index];
    let twist = twist_of(atoms_in(row.x));
    let difference = angle_of(twist.sine, twist.cosine) - bitcast<f32>(row.z);
    let strain = difference - TAU * round(difference / TAU);
    let slope = bitcast<f32>(row.y) * strain;
    energy += 0.5 * slope * strain;
    if (weight != 0.0) { add_twist_forces(atoms_in(row.x), twist, weight * slope); }
  }
  return energy;
}

fn turned_by(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.y * b.x + a.x * b.y);
}

// A row is the atoms, the constant, and where and how many the rows of coefficients are. Each has two harmonics.
fn dihedral_energy(thread: u32, rows: Rows, weight: f32) -> f32 {
  var energy = 0.0;
  for (var index = thread; index < rows.count; index += WORKGROUP) {
    let row = force_field[rows.first + index];
    let twist = twist_of(atoms_in(row.x));
    let turn = vec2f(twist.cosine, twist.sine);
    var odd = turn;
    var slope = 0.0;
    energy += bitcast<f32>(row.y);
    for (var step = 0u; step < row.w; step++) {
      let even = turned_by(odd, turn);
      let waves = floats_in(row.z + step);
      let n = f32(2u * step + 1u);
      energy += dot(waves, vec4f(odd, even));
      slope += n * (waves.y * odd.x - waves.x * odd.y) + (n + 1.0) * (waves.w * even.x - waves.z * even.y);
      odd = turned_by(even, turn);
    }
    if (weight != 0.0) { add_twist_forces(atoms_in(row.x), twist, weight * slope); }
  }
  return energy;
}

// A row is the two sets of four atoms, where the map's patches are, and its size.
fn cmap_energy(thread: u32, rows: Rows, weight: f32) -> f32 {
  var energy = 0.0;
  for (var index = thread; index < rows.count; index += WORKGROUP) {
    let row = force_field[rows.first + index];
    let phi = twist_of(atoms_in(row.x));
    let psi = twist_of(atoms_in(row.y));
    let size = f32(row.w);
    let place = (vec2f(angle_of(phi.sine, phi.cosine), angle_of(psi.sine, psi.cosine)) / TAU + 0.5) * size;
    let cell = min(vec2u(max(place, vec2f(0.0))), vec2u(row.w - 1u));
    let first = row.z + 4u * (cell.x * row.w + cell.y);
    let bicubic = mat4x4f(floats_in(first), floats_in(first + 1u), floats_in(first + 2u), floats_in(first + 3u));
    let t = place.x - f32(cell.x);
    let u = place.y - f32(cell.y);
    let powers_of_u = vec4f(1.0, u, u * u, u * u * u);
    let cubic = bicubic * vec4f(1.0, t, t * t, t * t * t);
    energy += dot(cubic, powers_of_u);
    if (weight != 0.0) {
      let by_t = dot(bicubic * vec4f(0.0, 1.0, 2.0 * t, 3.0 * t * t), powers_of_u);
      let by_u = dot(cubic, vec4f(0.0, 1.0, 2.0 * u, 3.0 * u * u));
      add_twist_forces(atoms_in(row.x), phi, weight * by_t * size / TAU);
      add_twist_forces(atoms_in(row.y), psi, weight * by_u * size / TAU);
    }
  }
  return energy;
}

// The force on the atom at `here`, and the energy. A row is the partner, c6, c12 and the product of the charges.
fn pair_term(here: vec3f, row: vec4u) -> vec4f {
  let gap = here - position[atoms_in(row.x).y];
  let inverse = inverseSqrt(max(dot(gap, gap), LEAST_PAIR_SQUARE));
  let inverse_square = inverse * inverse;
  let inverse_sixth = inverse_square * inverse_square * inverse_square;
  let parts = bitcast<vec3f>(row.yzw) * vec3f(inverse_sixth, inverse_sixth * inverse_sixth, inverse);
  return vec4f(gap * (dot(parts, vec3f(-6.0, 12.0, 1.0)) * inverse_square), parts.y - parts.x + parts.z);
}

// A thread takes a strip of one atom's partners at a time, and keeps that atom's force in registers. So every pair is
// listed from both ends. The first `extra` strips have each pair once, and give the energy.
fn pair_energy(thread: u32, strips: Rows, weight: f32) -> f32 {
  var energy = 0.0;
  let count = select(strips.extra, strips.count, weight != 0.0);
  for (var strip = thread; strip < count; strip += WORKGROUP) {
    // Neighbouring threads read neighbouring rows.
    var row = strips.first + strip;
    let atom = atoms_in(force_field[row].x).x;
    let here = position[atom];
    var sum = vec4f(0.0);
    for (var done = 0u; done < STRIP_LENGTH; done += 4u) {
      sum += pair_term(here, force_field[row]) + pair_term(here, force_field[row + strips.count]);
      row += 2u * strips.count;
      sum += pair_term(here, force_field[row]) + pair_term(here, force_field[row + strips.count]);
      row += 2u * strips.count;
    }
    if (strip < strips.extra) { energy += sum.w; }
    if (weight != 0.0) { add_force(atom, weight * sum.xyz); }
  }
  return energy;
}

// `heading` is that of the hard or of the soft terms.
fn energy_of_terms(thread: u32, heading: u32, weight: f32) -> f32 {
  return bond_energy(thread, rows_under(heading + BONDS_HEADING), weight) +
    angle_energy(thread, rows_under(heading + ANGLES_HEADING), weight) +
    improper_energy(thread, rows_under(heading + IMPROPERS_HEADING), weight) +
    dihedral_energy(thread, rows_under(heading + DIHEDRALS_HEADING), weight) +
    cmap_energy(thread, rows_under(heading + CMAPS_HEADING), weight) +
    pair_energy(thread, rows_under(heading + PAIRS_HEADING), weight);
}
