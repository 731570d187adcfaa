// Empties the records' sums, as `Books.discard` does on the host, so that the next job can go on where they lie.

@group(0) @binding(0) var<storage, read_write> records: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&records) / WORDS) {
    return;
  }
  for (var word = CLOCK; word < Z; word++) {
    records[id.x * WORDS + word] = 0.0;
  }
  for (var word = MOMENTS; word < WORDS; word++) {
    records[id.x * WORDS + word] = 0.0;
  }
}
