import { discardReceived } from '../../core/discard.ts';
import { OffcutError } from '../../core/errors.ts';
import type { Bytes } from '../../core/protocol.ts';
import { decodeShare, type Round } from '../decode/heif/libde265.ts';
import { openImage } from '../decode/index.ts';
import type { Job } from '../runtime/job.ts';
import { orderFile } from './order.ts';
import { type FileWork, writeBand } from './shared-file.ts';
import { type FrameWork, planesOfBand } from './shared-frame.ts';
import type { Task } from './task.ts';

/** What a job hands its helpers, by way of the client. */
type Work = Round | ({ taper: number } & (FrameWork | FileWork));

/** Makes one band of another worker's job. */
export async function help({ file, share }: Task, job: Job): Promise<Bytes[]> {
  if (!share) return [];
  const work = share.work as Work;
  if ('datas' in work) return decodeShare(work, share, job).finally(() => discardReceived(work.datas));
  if (share.count === 0) return [];
  const band = { ...share, taper: work.taper };
  const image = await openImage(file, job);
  const write = async ({ options, encoding }: FileWork): Promise<Bytes[]> =>
    (await writeBand(image, { ...orderFile(image.info, { name: '', options }, job), encoding }, band, job)).parts;
  const parts = await ('frame' in work ? planesOfBand(image, work, band) : write(work));
  if (job.damaged) throw new OffcutError('corrupt-image', 'A damaged photo is left to one worker.');
  return parts;
}
