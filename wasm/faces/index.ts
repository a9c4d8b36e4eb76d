// The layers of a small convolutional network, as a module of its own. A map is f32, pixel by pixel, with all of a
// pixel's channels together.

import { multiplyAdd } from '../pixels/lanes';

export { allocate, release, reset } from '../memory';

/** Of a leaky ReLU, the slope below 0. */
const LEAK: f32 = 0.1;

/** From `count` pixels of RGBA to three i16 each. */
export function widen(from: usize, count: i32, to: usize): void {
  for (let x = 0; x < count; x++) v128.store64_lane(to + x * 6, v128.load8x8_u(from + x * 4), 0);
}

// @inline
function addThree(sum: v128, from: usize, weights: usize, step: i32): v128 {
  const two = multiplyAdd(
    multiplyAdd(sum, v128.load(from), v128.load(weights)),
    v128.load(from + step),
    v128.load(weights + step),
  );
  return multiplyAdd(two, v128.load(from + 2 * step), v128.load(weights + 2 * step));
}

/** A 3x3 filter on each channel apart, for one row. `from` is the top left of the first pixel's surroundings. */
export function filterChannels(from: usize, stride: i32, count: i32, channels: i32, weights: usize, to: usize): void {
  const step = channels * 4;
  for (let pixel = 0; pixel < count * step; pixel += step) {
    for (let at = 0; at < step; at += 16) {
      const source = from + pixel + at;
      let sum = addThree(f32x4.splat(0), source, weights + at, step);
      sum = addThree(sum, source + stride, weights + at + 3 * step, step);
      v128.store(to + pixel + at, addThree(sum, source + 2 * stride, weights + at + 6 * step, step));
    }
  }
}

// @inline
function put(to: usize, sum: v128, bias: usize, leak: v128): void {
  const value = f32x4.add(sum, v128.load(bias));
  v128.store(to, f32x4.pmax(value, f32x4.mul(value, leak)));
}

// @inline
function greatest(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.pmax(f32x4.pmax(a, b), f32x4.pmax(c, d));
}

// @inline
function addPair(sum: v128, levels: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(levels, weights));
}

// @inline
function scaledGreatest(a: v128, b: v128, c: v128, d: v128, scale: f32): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.max_s(i32x4.max_s(a, b), i32x4.max_s(c, d))), f32x4.splat(scale));
}

/**
 * The first layer, a 3x3 convolution of widened levels, in whole numbers. It writes the greatest of each two by two pixels.
 * `weights` holds, for eight outputs at a time, each of three rows' five pairs of i16; the tenth of a row is 0.
 */
export function filterLevels(
  from: usize,
  stride: i32,
  count: i32,
  outputs: i32,
  weights: usize,
  scale: f32,
  bias: usize,
  to: usize,
): void {
  const leak = f32x4.splat(LEAK);
  for (let x = 0; x < count; x++) {
    for (let output = 0, weight = weights; output < outputs * 4; output += 32) {
      let a0 = i32x4.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      for (let row = 0; row < 3; row++) {
        const start = from + row * stride + x * 12;
        for (let at = start; at < start + 20; at += 4, weight += 32) {
          const low = v128.load(weight);
          const high = v128.load(weight, 16);
          let levels = v128.load32_splat(at);
          a0 = addPair(a0, levels, low);
          a1 = addPair(a1, levels, high);
          levels = v128.load32_splat(at, 6);
          b0 = addPair(b0, levels, low);
          b1 = addPair(b1, levels, high);
          levels = v128.load32_splat(at + stride);
          c0 = addPair(c0, levels, low);
          c1 = addPair(c1, levels, high);
          levels = v128.load32_splat(at + stride, 6);
          d0 = addPair(d0, levels, low);
          d1 = addPair(d1, levels, high);
        }
      }
      put(to + x * outputs * 4 + output, scaledGreatest(a0, b0, c0, d0, scale), bias + output, leak);
      put(to + x * outputs * 4 + output + 16, scaledGreatest(a1, b1, c1, d1, scale), bias + output + 16, leak);
    }
  }
}

/**
 * A 1x1 convolution of two rows, two by two pixels and eight outputs at a time. `weights` holds eight outputs' for each
 * input in turn, and then the next eight's. With no `toLower`, it writes the greatest of each four pixels.
 */
export function mixChannels(
  upper: usize,
  lower: usize,
  count: i32,
  inputs: i32,
  outputs: i32,
  weights: usize,
  bias: usize,
  leaks: bool,
  to: usize,
  toLower: usize,
): void {
  const leak = f32x4.splat(leaks ? LEAK : 1);
  const step = inputs * 4;
  for (let x = 0; x < count; x += 2) {
    // An odd row's last pixel stands in for the one after it.
    const next = x + 1 < count ? 1 : 0;
    const topLeft = upper + x * step;
    const bottomLeft = lower + x * step;
    const topRight = topLeft + next * step;
    const bottomRight = bottomLeft + next * step;
    for (let output = 0, weight = weights; output < outputs * 4; output += 32) {
      let a0 = f32x4.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      for (let at = 0; at < step; at += 4, weight += 32) {
        const low = v128.load(weight);
        const high = v128.load(weight, 16);
        let input = v128.load32_splat(topLeft + at);
        a0 = multiplyAdd(a0, input, low);
        a1 = multiplyAdd(a1, input, high);
        input = v128.load32_splat(topRight + at);
        b0 = multiplyAdd(b0, input, low);
        b1 = multiplyAdd(b1, input, high);
        input = v128.load32_splat(bottomLeft + at);
        c0 = multiplyAdd(c0, input, low);
        c1 = multiplyAdd(c1, input, high);
        input = v128.load32_splat(bottomRight + at);
        d0 = multiplyAdd(d0, input, low);
        d1 = multiplyAdd(d1, input, high);
      }
      const biases = bias + output;
      if (toLower === 0) {
        put(to + (x >> 1) * outputs * 4 + output, greatest(a0, b0, c0, d0), biases, leak);
        put(to + (x >> 1) * outputs * 4 + output + 16, greatest(a1, b1, c1, d1), biases + 16, leak);
        continue;
      }
      const left = x * outputs * 4 + output;
      const right = left + next * outputs * 4;
      put(to + left, a0, biases, leak);
      put(to + left + 16, a1, biases + 16, leak);
      put(to + right, b0, biases, leak);
      put(to + right + 16, b1, biases + 16, leak);
      put(toLower + left, c0, biases, leak);
      put(toLower + left + 16, c1, biases + 16, leak);
      put(toLower + right, d0, biases, leak);
      put(toLower + right + 16, d1, biases + 16, leak);
    }
  }
}

/** Each pixel of a row becomes the greatest of itself and those to its right and below. */
export function spreadGreatest(row: usize, below: usize, count: i32, channels: i32): void {
  const step = channels * 4;
  for (let at = 0; at < count * step; at += 16) {
    const right = at + step < count * step ? at + step : at;
    v128.store(
      row + at,
      greatest(v128.load(row + at), v128.load(row + right), v128.load(below + at), v128.load(below + right)),
    );
  }
}
