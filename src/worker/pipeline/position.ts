// Gives a rect to a crop that has only a `position`.
import { around, centreOf, type Pose, turnedSize, uprightToPicture } from '../../core/cropper/geometry.ts';
import type { Rect, Size } from '../../core/edit.ts';
import { amongFaces, portraitOf } from '../../core/framing.ts';
import { checkOptions } from '../../core/options.ts';
import type { ExactSize } from '../../core/output.ts';
import { plan } from '../../core/plan.ts';
import type { Face } from '../../core/result.ts';
import { coverRatio } from '../../core/sizing.ts';
import type { Image } from '../decode/image.ts';
import type { Job } from '../runtime/job.ts';
import { onSubject } from './attention.ts';
import { findFaces } from './faces.ts';
import type { Options, Wanted } from './task.ts';

/** Places the crops of one photo. They share a search for faces, and those of one ratio a search for the subject. */
export class Placer {
  readonly #image: Image;
  readonly #job: Job;
  readonly #subjects = new Map<number | undefined, Rect>();
  #faces: Face[] | undefined;

  constructor(image: Image, job: Job) {
    this.#image = image;
    this.#job = job;
  }

  /** `least` is the smallest that a portrait may be. */
  async place(options: Options, least = leastFor([options])): Promise<Rect> {
    checkOptions(options);
    const [image, job] = [this.#image, this.#job];
    const { flipX = false, flipY = false, rotate = 0, position = 'attention' } = options;
    const edit = { flipX, flipY, rotate, aspect: aspectOf(options) };
    const { rect: largest } = plan(image.info, edit);
    if (position === 'center') return largest;
    const pose: Pose = { image: image.info, flipX, flipY, rotate };
    if (position !== 'attention') this.#faces ??= await findFaces(image, edit, job);
    const faces = (position === 'attention' ? [] : (this.#faces ?? [])).map((face) => ({
      ...around(uprightToPicture(pose, centreOf(face)), turnedSize(face, 90 * Math.round(rotate / 90))),
      score: face.score,
    }));
    if (faces[0])
      return position === 'faces' ? amongFaces(pose, largest, faces) : portraitOf(pose, largest, faces[0], least);
    const subject = this.#subjects.get(edit.aspect) ?? (await onSubject(image, edit, job));
    this.#subjects.set(edit.aspect, subject);
    return subject;
  }
}

/** A portrait with no ratio is square. */
const aspectOf = ({ aspect, size, position }: Options): number | undefined =>
  aspect ?? coverRatio(size) ?? (position === 'portrait' ? 1 : undefined);

/** The size from which none of the results is enlarged. */
function leastFor(all: Options[]): Size {
  const most = (side: keyof Size): number =>
    Math.max(0, ...all.map(({ size }) => (size as ExactSize | undefined)?.[side] ?? 0));
  return { width: most('width'), height: most('height') };
}

/** Results of one ratio get one rect, so that an avatar's sizes all show the same. */
export async function placeAll(image: Image, wanted: Wanted[], job: Job): Promise<Wanted[]> {
  const placer = new Placer(image, job);
  const placed: Wanted[] = [];
  for (const one of wanted) {
    const { options } = one;
    const alike = wanted.map((other) => other.options).filter((other) => aspectOf(other) === aspectOf(options));
    const moves = options.position && options.position !== 'center' && !options.rect && !options.padded;
    placed.push(moves ? { ...one, options: { ...options, rect: await placer.place(options, leastFor(alike)) } } : one);
  }
  return placed;
}
