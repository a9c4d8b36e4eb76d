import { area, around, centreOf, type Pose, pictureToUpright, turnedSize } from '../../core/cropper/geometry.ts';
import type { Edit } from '../../core/edit.ts';
import { plan } from '../../core/plan.ts';
import type { Face } from '../../core/result.ts';
import { scaleSize } from '../../core/sizing.ts';
import type { Image } from '../decode/image.ts';
import { boxesIn, facesOf, networkFor, prepareDetector } from '../faces/detect.ts';
import { kernelFor } from '../pixels/kernel.ts';
import { rasterOf, readAll } from '../pixels/raster.ts';
import { resize } from '../pixels/resample.ts';
import type { Job } from '../runtime/job.ts';
import { orderPixels } from './order.ts';
import { drawPixels } from './preview.ts';

/** The detector knows faces of about 35 to 300 pixels, so it looks at the photo with each of these as its longer side. */
const SIDES = [640, 384, 176] as const;

/** The faces, with the main one first. They are looked for after the edit's quarter turns, which may have righted them. */
export async function findFaces(image: Image, { rotate = 0 }: Edit, job: Job): Promise<Face[]> {
  prepareDetector(job);
  const { info } = image;
  const pose: Pose = { image: info, flipX: false, flipY: false, rotate: 90 * Math.round(rotate / 90) };
  const longer = Math.max(info.width, info.height);
  const sizeAt = (side: number) => scaleSize(turnedSize(info, pose.rotate), side / longer);
  const steps = plan(info, { rotate: pose.rotate }, { ...sizeAt(SIDES[0]), fit: 'fill' });
  // The crop that follows can then seek.
  job.seekIndex ??= null;
  const pixels = await job.quietly(() => drawPixels(image, { ...orderPixels({}, steps), coarseColor: true }, job));
  const [network, raster] = [await networkFor(job), rasterOf(await kernelFor(job), pixels)];
  job.enter('transform');
  const looks = SIDES.map((side) => boxesIn(network, readAll(resize(raster, sizeAt(side), job)), longer / side));
  const weight = (face: Face): number => area(face) * face.score ** 4;
  return facesOf(looks, longer / SIDES[0])
    .map(({ score, ...box }) => ({
      ...around(pictureToUpright(pose, centreOf(box)), turnedSize(box, pose.rotate)),
      score,
    }))
    .sort((a, b) => weight(b) - weight(a));
}
