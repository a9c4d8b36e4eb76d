import type { Contender } from './contenders.ts';
import type { Job } from './jobs.ts';
import type { Figures } from './measure.ts';

/** A contender's figures, or why it has none. */
export interface Entry extends Contender {
  figures?: Figures;
  error?: string;
}

/** A target, and how Offcut at its default effort did. `value` and `met` are null if the run could not tell. */
export interface Verdict {
  name: string;
  unit: string;
  limit: number;
  value: number | null;
  met: boolean | null;
}

const MAX_PSNR_LOSS_DB = 0.5;
const MAX_STALL_MS = 50;

/** The lowest median among the peers that finished. */
export function fastestPeerMs(entries: Entry[]): number | null {
  const times = entries.flatMap(({ role, figures }) => (role === 'peer' && figures ? [figures.medianMs] : []));
  return times.length > 0 ? Math.min(...times) : null;
}

/** Holds Offcut's figures against a job's targets. If Offcut failed, it missed them all. */
export function judge({ target }: Job, entries: Entry[]): Verdict[] {
  const offcut = entries.find(({ id }) => id === 'offcut');
  if (!target || !offcut) return [];
  const ours = offcut.figures;
  const vips = entries.find(({ id }) => id === 'vips')?.figures;
  const peerMs = fastestPeerMs(entries);
  const verdict = (name: string, unit: string, limit: number, value: number | null = null): Verdict => {
    if (value === null) return { name, unit, limit, value, met: ours ? null : false };
    return { name, unit, limit, value, met: value <= limit };
  };
  return [
    verdict('Time against the fastest peer', 'x', target.timeRatio, ours && peerMs ? ours.medianMs / peerMs : null),
    verdict('Added memory, first crop', ' MB', target.memoryMb, ours?.firstMemoryMb),
    verdict('Added memory, all runs', ' MB', target.memoryMb, ours?.memoryMb),
    verdict("PSNR under wasm-vips's", ' dB', MAX_PSNR_LOSS_DB, ours && vips ? vips.psnr - ours.psnr : null),
    verdict('Longest UI stall', ' ms', MAX_STALL_MS, ours?.stallMs),
  ];
}
