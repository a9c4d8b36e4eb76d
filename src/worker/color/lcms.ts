import type { Job } from '../job.ts';
import type { Convert } from '../pixels.ts';

/** The part of lcms-wasm that is used. */
interface Lcms {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _cmsOpenProfileFromMem(at: number, length: number): number;
  _cmsCreate_sRGBProfile(): number;
  _cmsCreateTransform(from: number, input: number, to: number, output: number, intent: number, flags: number): number;
  _cmsDoTransform(transform: number, from: number, to: number, pixels: number): void;
}

/** lcms2.h's TYPE_RGBA_8 and TYPE_CMYK_8. */
const FORMATS = { rgb: 0x40099, cmyk: 0x60021 };
const PERCEPTUAL = 0;
const BATCH_BYTES = 1 << 16;

/** A conversion to sRGB through a table-based profile. Undefined if the profile is unusable. */
export async function lcmsConverter(icc: Uint8Array, model: 'rgb' | 'cmyk', job: Job): Promise<Convert | undefined> {
  const lcms = await job.host.codec<Lcms>('lcms');
  const [profileAt, from, to] = [icc.length, BATCH_BYTES, BATCH_BYTES].map((bytes) => lcms._malloc(bytes)) as [
    number,
    number,
    number,
  ];
  let transform = 0;
  try {
    lcms.HEAPU8.set(icc, profileAt);
    const profile = lcms._cmsOpenProfileFromMem(profileAt, icc.length);
    transform =
      profile &&
      lcms._cmsCreateTransform(profile, FORMATS[model], lcms._cmsCreate_sRGBProfile(), FORMATS.rgb, PERCEPTUAL, 0);
  } catch {
    // A profile that asks for more memory than the instance has stops it.
  }
  if (!transform) return undefined;
  return (pixels) => {
    for (let at = 0; at < pixels.length; at += BATCH_BYTES) {
      const batch = pixels.subarray(at, at + BATCH_BYTES);
      lcms.HEAPU8.set(batch, from);
      // Alpha is left as it is found in the output.
      if (model === 'rgb') lcms.HEAPU8.set(batch, to);
      else lcms.HEAPU8.fill(255, to, to + batch.length);
      lcms._cmsDoTransform(transform, from, to, batch.length / 4);
      batch.set(lcms.HEAPU8.subarray(to, to + batch.length));
    }
  };
}
