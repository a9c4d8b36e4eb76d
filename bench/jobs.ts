import type { Task } from './page/task.ts';
import type { Photo } from './photos.ts';

/** A centred square to cut, and what Offcut aims for on it. */
export interface Job {
  id: string;
  label: string;
  /** The square's side, as a share of the photo's shorter side. */
  share: number;
  /** `timeRatio` is against the fastest peer. */
  target?: { timeRatio: number; memoryMb: number };
}

const CENTRE = { label: 'centre square', share: 1 };
const THIRD = { label: 'a square a third of the height', share: 1 / 3 };

/** The jobs that have targets. The photo is `tiles` by `tiles` pictures of 12 MP. */
export const STANDARD_JOBS: (Job & { tiles: number })[] = [
  { id: '12', tiles: 1, ...CENTRE, target: { timeRatio: 1, memoryMb: 16 } },
  { id: '48', tiles: 2, ...CENTRE, target: { timeRatio: 0.75, memoryMb: 32 } },
  { id: '48-third', tiles: 2, ...THIRD, target: { timeRatio: 0.5, memoryMb: 32 } },
  { id: '195', tiles: 4, ...CENTRE, target: { timeRatio: 0.65, memoryMb: 32 } },
];

/** The jobs run on each of the user's own photos. */
export const PHOTO_JOBS: Job[] = [
  { id: 'centre', ...CENTRE },
  { id: 'third', ...THIRD },
];

/** What every contender is asked to do for a job. */
export function taskFor({ share }: Job, { width, height, orientation }: Photo): Task {
  return {
    uprightSize: { width, height },
    storedSize: orientation > 4 ? { width: height, height: width } : { width, height },
    side: Math.max(1, Math.round(Math.min(width, height) * share)),
    size: 512,
    quality: 0.85,
  };
}
