// Between one-channel planes and packed RGBA, a row at a time.

/** Eight samples as i16, or four that are each doubled when the plane is at `half` resolution. */
// @inline
function loadSamples(row: usize, x: i32, half: bool): v128 {
  if (!half) return v128.load8x8_u(row + x);
  const samples = v128.load8x8_u(row + (x >> 1));
  return i16x8.shuffle(samples, samples, 0, 0, 1, 1, 2, 2, 3, 3);
}

/** `chroma`, with 6 fraction bits, times `factor`, with 5. */
// @inline
function scaled(chroma: v128, factor: f64): v128 {
  return i16x8.q15mulr_sat_s(chroma, i16x8.splat(<i16>(factor * 16384 + 0.5)));
}

/** Packs rows of up to four planes; a `fourth` of 0 means opaque. With `ycc`, the first three are JFIF's YCbCr. */
export function planesToRgba(
  to: usize,
  width: i32,
  first: usize,
  second: usize,
  third: usize,
  fourth: usize,
  ycc: bool,
  halfChroma: bool,
): void {
  for (let x = 0; x < width; x += 8) {
    let red = loadSamples(first, x, false);
    let green = loadSamples(second, x, halfChroma);
    let blue = loadSamples(third, x, halfChroma);
    if (ycc) {
      const luma = i16x8.add(i16x8.shl(red, 5), i16x8.splat(16));
      const cb = i16x8.shl(i16x8.sub(green, i16x8.splat(128)), 6);
      const cr = i16x8.shl(i16x8.sub(blue, i16x8.splat(128)), 6);
      red = i16x8.shr_s(i16x8.add(luma, scaled(cr, 1.402)), 5);
      green = i16x8.shr_s(i16x8.sub(luma, i16x8.add(scaled(cb, 0.344136), scaled(cr, 0.714136))), 5);
      blue = i16x8.shr_s(i16x8.add(luma, scaled(cb, 1.772)), 5);
    }
    const rb = i8x16.narrow_i16x8_u(red, blue);
    const ga = i8x16.narrow_i16x8_u(green, fourth ? loadSamples(fourth, x, false) : i16x8.splat(255));
    const rg = i8x16.shuffle(rb, ga, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const ba = i8x16.shuffle(rb, ga, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    v128.store(to + x * 4, i16x8.shuffle(rg, ba, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(to + x * 4, i16x8.shuffle(rg, ba, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}

/** The low bytes of eight pixels after a shift, as i16. */
// @inline
function channelOf(from: usize, shift: i32): v128 {
  const low = i32x4.splat(255);
  return i16x8.narrow_i32x4_s(
    v128.and(i32x4.shr_u(v128.load(from), shift), low),
    v128.and(i32x4.shr_u(v128.load(from, 16), shift), low),
  );
}

/** Takes one channel out of a row of RGBA. Writes whole groups of 8 bytes. */
export function splitRgba(from: usize, width: i32, channel: i32, to: usize): void {
  for (let x = 0; x < width; x += 8) {
    const words = channelOf(from + x * 4, channel * 8);
    v128.store64_lane(to + x, i8x16.narrow_i16x8_u(words, words), 0);
  }
}

/** JFIF's YCbCr from `rows` rows of RGBA. Each chroma sample is the mean of `factor` x `factor` pixels. */
export function rgbaToYcc(from: usize, width: i32, rows: i32, factor: i32, luma: usize, cb: usize, cr: usize): void {
  const lumaWeights = i16x8(9798, 19235, 3735, 0, 0, 0, 0, 0);
  const chromaWeights = i16x8(-5529, -10855, 16384, 0, 16384, -13720, -2664, 0);
  for (let at = 0; at < width * rows; at++) {
    const parts = i32x4.dot_i16x8_s(v128.load8x8_u(from + at * 4), lumaWeights);
    store<u8>(luma + at, (i32x4.extract_lane(parts, 0) + i32x4.extract_lane(parts, 1) + (1 << 14)) >> 15);
  }
  // 128 and just under a half, at the 17 fraction bits of four pixels' sum, so that 255.5 stays 255.
  const bias = (128 << 17) + (1 << 16) - 1;
  let sample = 0;
  for (let y = 0; y < rows; y += factor) {
    const upper = from + y * width * 4;
    const lower = from + min(y + factor - 1, rows - 1) * width * 4;
    for (let x = 0; x < width; x += factor, sample++) {
      const right = min(x + factor - 1, width - 1) * 4;
      const sum = i16x8.add(
        i16x8.extend_low_i8x16_u(v128.load32_splat(upper + x * 4)),
        i16x8.add(
          i16x8.extend_low_i8x16_u(v128.load32_splat(upper + right)),
          i16x8.add(
            i16x8.extend_low_i8x16_u(v128.load32_splat(lower + x * 4)),
            i16x8.extend_low_i8x16_u(v128.load32_splat(lower + right)),
          ),
        ),
      );
      const parts = i32x4.dot_i16x8_s(sum, chromaWeights);
      store<u8>(cb + sample, (i32x4.extract_lane(parts, 0) + i32x4.extract_lane(parts, 1) + bias) >> 17);
      store<u8>(cr + sample, (i32x4.extract_lane(parts, 2) + i32x4.extract_lane(parts, 3) + bias) >> 17);
    }
  }
}

/** Multiplies a row's colours by their alpha, in place. */
export function premultiply(row: usize, width: i32): void {
  const alphas = i8x16(3, 3, 3, -1, 7, 7, 7, -1, 11, 11, 11, -1, 15, 15, 15, -1);
  for (let at = row; at < row + width * 4; at += 16) {
    const pixels = v128.load(at);
    const factors = v128.or(i8x16.swizzle(pixels, alphas), i32x4.splat(0xff000000));
    const low = over255(i16x8.extmul_low_i8x16_u(pixels, factors));
    v128.store(at, i8x16.narrow_i16x8_u(low, over255(i16x8.extmul_high_i8x16_u(pixels, factors))));
  }
}

/** Rounded exactly, for products of two bytes. */
// @inline
function over255(products: v128): v128 {
  const biased = i16x8.add(products, i16x8.splat(128));
  return i16x8.shr_u(i16x8.add(biased, i16x8.shr_u(biased, 8)), 8);
}

export function unpremultiply(row: usize, width: i32): void {
  for (let at = row; at < row + width * 4; at += 4) {
    const alpha = <u32>load<u8>(at, 3);
    if (alpha === 255) continue;
    for (let channel = at; channel < at + 3; channel++) {
      store<u8>(channel, alpha === 0 ? 0 : min<u32>((<u32>load<u8>(channel) * 255 + (alpha >> 1)) / alpha, 255));
    }
  }
}
