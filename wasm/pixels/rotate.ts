// Samples one plane along slanted lines with a Catmull-Rom filter.

/** The weights of the samples at -1, 0, 1 and 2, for a point `t` past sample 0. */
// @inline
function weights(t: f32): v128 {
  const at = f32x4.splat(t);
  const cubic = f32x4.add(f32x4.mul(f32x4(-0.5, 1.5, -1.5, 0.5), at), f32x4(1, -2.5, 2, -0.5));
  const square = f32x4.add(f32x4.mul(cubic, at), f32x4(-0.5, 0, 0.5, 0));
  return f32x4.add(f32x4.mul(square, at), f32x4(0, 1, 0, 0));
}

/** Four samples from `x` on, the edge repeated. */
// @inline
function samples(row: usize, x: i32, width: i32): v128 {
  let bytes = 0;
  if (x >= 0 && x + 4 <= width) bytes = load<i32>(row + x);
  else for (let tap = 0; tap < 4; tap++) bytes |= (<i32>load<u8>(row + min(max(x + tap, 0), width - 1))) << (tap * 8);
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(bytes))));
}

/** Pixel i of the row at `to` comes from (`x + i * stepX`, `y + i * stepY`), where samples lie at whole numbers. */
export function sampleLine(
  from: usize,
  width: i32,
  height: i32,
  x: f64,
  y: f64,
  stepX: f64,
  stepY: f64,
  to: usize,
  length: i32,
): void {
  for (let index = 0; index < length; index++) {
    const atX = min(max(x + <f64>index * stepX, 0), <f64>(width - 1));
    const atY = min(max(y + <f64>index * stepY, 0), <f64>(height - 1));
    const left = <i32>atX - 1;
    const top = <i32>atY;
    const down = weights(<f32>(atY - floor(atY)));
    const above = samples(from + max(top - 1, 0) * width, left, width);
    const upper = samples(from + top * width, left, width);
    const lower = samples(from + min(top + 1, height - 1) * width, left, width);
    const below = samples(from + min(top + 2, height - 1) * width, left, width);
    let sum = f32x4.mul(above, f32x4.shuffle(down, down, 0, 0, 0, 0));
    sum = f32x4.add(sum, f32x4.mul(upper, f32x4.shuffle(down, down, 1, 1, 1, 1)));
    sum = f32x4.add(sum, f32x4.mul(lower, f32x4.shuffle(down, down, 2, 2, 2, 2)));
    sum = f32x4.add(sum, f32x4.mul(below, f32x4.shuffle(down, down, 3, 3, 3, 3)));
    sum = f32x4.mul(sum, weights(<f32>(atX - floor(atX))));
    sum = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
    const level = <i32>(f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1) + 0.5);
    store<u8>(to + index, min(max(level, 0), 255));
  }
}
