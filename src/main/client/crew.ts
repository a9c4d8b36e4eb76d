import type { Remote } from 'comlink';
import { discardReceived } from '../../core/discard.ts';
import type { Bytes, HelpRequest, Reply, Request, Service } from '../../core/protocol.ts';
import type { Call, Runner } from './runner.ts';

/** A call, as its helpers take part in it. */
export interface Helped extends Omit<Call<Bytes[]>, 'send'> {
  help(service: Remote<Service>, share: Request['share']): Promise<Reply<Bytes[]>>;
}

/**
 * Gives each helper that is ready a band. The others are started, with a count of 0, for the next time. The bands are
 * undefined if any helper fails.
 */
export function enlist(
  helpers: Runner[],
  { work, carried = [] }: HelpRequest,
  { help, ...call }: Helped,
): [count: number, bands: Promise<Bytes[][] | undefined>] {
  const ready = helpers.filter((helper) => helper.ready);
  const send = async (helper: Runner, index: number, count: number, signal = call.signal): Promise<Bytes[]> =>
    (await helper.run({ ...call, signal, send: (service) => help(service, { work, index, count }) })).value;
  const starts = helpers
    .filter((helper) => !helper.started)
    .map((helper) => send(helper, 0, 0, new AbortController().signal));
  const bands = ready.map((helper, index) => send(helper, index, ready.length + 1));
  Promise.allSettled([...starts, ...bands]).then(() => discardReceived(carried));
  return [ready.length, Promise.all(bands).catch(() => undefined)];
}
