// How a batch with `maxWait: 'tick'` leaves where there is no `process.nextTick`.
import { firstValueFrom, of } from 'rxjs';
import { batchCalls } from '../../src/index.js';
import { record, settle, useFakeTimers } from '../support/record.js';
import { withGlobals } from './standIns.js';

useFakeTimers();

/** Each answer is the batch that its call was in. */
const batchOf = () => batchCalls((keys: readonly number[]) => of(keys.map(() => keys)), { maxWait: 'tick' });

it.each([undefined, {}])('where process is %j, by a channel that it then closes', async (process) => {
  const channel = new MessageChannel();
  const close = jest.spyOn(channel.port1, 'close');
  const get = batchOf();
  const first = withGlobals({ process, MessageChannel: jest.fn(() => channel) }, () =>
    firstValueFrom(get(1)),
  );
  try {
    await Promise.resolve();
    get(2).subscribe();
    expect(jest.getTimerCount()).toBe(0);
    expect(await first).toEqual([1, 2]);
    expect(close).toHaveBeenCalledTimes(1);
  } finally {
    channel.port2.close();
  }
});

it('where there are no channels either, by a timer', async () => {
  const get = batchOf();
  const { values } = withGlobals({ process: undefined, MessageChannel: undefined }, () => record(get(1)));
  await settle();
  get(2).subscribe();
  jest.advanceTimersByTime(0);
  expect(values).toEqual([[1, 2]]);
});
