import { OffcutError } from '../../../core/errors.ts';
import type { Job } from '../../job.ts';

/** Fails the job, or warns if it allows a partial picture. */
export function reportTruncation(job: Job): void {
  const cause = 'This JPEG is cut off before the end of the crop';
  if (!job.allowPartial) {
    throw new OffcutError(
      'truncated-image',
      `${cause}. Try a complete copy, or pass allowPartial to keep what is there.`,
    );
  }
  job.warn('truncated-image', `${cause}, so part of the result is missing.`);
}
