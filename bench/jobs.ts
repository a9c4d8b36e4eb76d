import type { Size } from '../src/core/edit.ts';
import type { Task } from './page/task.ts';
import type { Encoding, Photo } from './photos.ts';

/** A centred crop to make, and what Offcut aims for on it. */
export interface Job extends Pick<Task, 'opened' | 'turned'> {
  id: string;
  label: string;
  /** A square's side, as a share of the photo's shorter side. Without it, the whole photo. */
  share?: number;
  /** The result's longer side. Without it, the crop's. */
  longest?: number;
  /** The only contenders that take part. */
  only?: string[];
  /** `timeRatio` is against the fastest peer, and `manyRatio` is `cropMany` against `crop`. */
  target?: { timeRatio?: number; memoryMb?: number; manyRatio?: number };
}

const CENTRE = { label: 'centre square to 512 px', share: 1, longest: 512 };
const THIRD = { label: 'a square a third of the height to 512 px', share: 1 / 3, longest: 512 };
const WHOLE = { label: 'whole to 2048 px', longest: 2048 };

/** The photo is `tiles` by `tiles` pictures of 12 MP. */
export const STANDARD_JOBS: (Job & { tiles: number; encoding?: Encoding })[] = [
  { id: '12', tiles: 1, ...CENTRE, target: { timeRatio: 0.5, memoryMb: 16 } },
  { id: '48', tiles: 2, ...CENTRE, target: { timeRatio: 0.4, memoryMb: 32 } },
  { id: '48-third', tiles: 2, ...THIRD, target: { timeRatio: 0.5, memoryMb: 32 } },
  {
    id: '48-open',
    tiles: 2,
    ...THIRD,
    label: `already open, ${THIRD.label}`,
    opened: true,
    target: { timeRatio: 0.125 },
  },
  { id: '48-whole', tiles: 2, ...WHOLE, target: { timeRatio: 0.5, memoryMb: 48 } },
  { id: '48-progressive', tiles: 2, ...CENTRE, encoding: 'progressive', target: { timeRatio: 0.33, memoryMb: 48 } },
  {
    id: '48-many',
    tiles: 2,
    ...CENTRE,
    label: 'three sizes up to 512 px',
    only: ['offcut', 'offcut-many'],
    target: { manyRatio: 1.5 },
  },
  {
    id: '48-full',
    tiles: 2,
    label: 'whole at full size, turned a quarter',
    turned: true,
    only: ['offcut'],
    target: { memoryMb: 128 },
  },
  { id: '48-batch', tiles: 2, ...CENTRE, label: 'fifty at once, to 512 px', only: ['offcut-batch'] },
  { id: '195', tiles: 4, ...CENTRE, target: { timeRatio: 0.65, memoryMb: 32 } },
  { id: '12-png', tiles: 1, ...CENTRE, encoding: 'png' },
  { id: '12-webp', tiles: 1, ...CENTRE, encoding: 'webp' },
];

/** The jobs run on each of the user's own photos. */
export const PHOTO_JOBS: Job[] = [
  { id: 'centre', ...CENTRE },
  { id: 'third', ...THIRD },
  { id: 'whole', ...WHOLE },
];

/** What every contender is asked to do for a job. */
export function taskFor({ share, longest, opened, turned }: Job, { format, width, height, orientation }: Photo): Task {
  const side = share && Math.max(1, Math.round(Math.min(width, height) * share));
  const crop: Size = side ? { width: side, height: side } : { width, height };
  const scale = longest ? longest / Math.max(crop.width, crop.height) : 1;
  return {
    format,
    uprightSize: { width, height },
    storedSize: orientation > 4 ? { width: height, height: width } : { width, height },
    crop,
    output: { width: Math.round(crop.width * scale), height: Math.round(crop.height * scale) },
    quality: 0.85,
    opened,
    turned,
  };
}
