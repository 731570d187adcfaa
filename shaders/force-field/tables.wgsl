// The molecule as data, and the sums that a workgroup shares. One workgroup evaluates one geometry.
// The caller defines WORKGROUP and CAPACITY. src/backend/gpu/force-field.ts packs the tables and names their headings.

@group(1) @binding(0) var<storage, read> force_field: array<vec4u>;

var<workgroup> position: array<vec3f, CAPACITY>;
// Sums of integers do not depend on their order, so a run repeats bit for bit.
var<workgroup> fixed_force: array<atomic<i32>, 3u * CAPACITY>;

// A force is resolved to 2⁻¹² kJ/mol/nm, and one term's is capped at 2¹⁷. Only atoms that overlap reach the cap, and
// the energy, which decides a move, has none.
const FORCE_UNITS = 4096.0;
const LARGEST_FIXED = 536870912.0;

// The rows of one table. What `extra` means is up to that table.
struct Rows {
  first: u32,
  count: u32,
  extra: u32,
}

fn rows_under(heading: u32) -> Rows {
  let entry = force_field[heading];
  return Rows(entry.x, entry.y, entry.z);
}

fn atom_count() -> u32 {
  return rows_under(ATOMS_HEADING).count;
}

fn floats_in(row: u32) -> vec4f {
  return bitcast<vec4f>(force_field[row]);
}

fn atoms_in(word: u32) -> vec4u {
  return (vec4u(word) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
}

fn to_fixed(value: f32) -> i32 {
  return i32(round(clamp(value, -LARGEST_FIXED, LARGEST_FIXED)));
}

fn add_force(atom: u32, force: vec3f) {
  atomicAdd(&fixed_force[atom], to_fixed(force.x * FORCE_UNITS));
  atomicAdd(&fixed_force[atom + CAPACITY], to_fixed(force.y * FORCE_UNITS));
  atomicAdd(&fixed_force[atom + 2u * CAPACITY], to_fixed(force.z * FORCE_UNITS));
}

fn clear_force(atom: u32) {
  atomicStore(&fixed_force[atom], 0);
  atomicStore(&fixed_force[atom + CAPACITY], 0);
  atomicStore(&fixed_force[atom + 2u * CAPACITY], 0);
}

// Valid from the end of `evaluate` to its next call.
fn force_on(atom: u32) -> vec3f {
  let x = atomicLoad(&fixed_force[atom]);
  let y = atomicLoad(&fixed_force[atom + CAPACITY]);
  let z = atomicLoad(&fixed_force[atom + 2u * CAPACITY]);
  return vec3f(vec3i(x, y, z)) / FORCE_UNITS;
}

// The squared length, and never 0.
fn floored_square(a: vec3f) -> f32 {
  return max(dot(a, a), LEAST_SQUARE);
}
