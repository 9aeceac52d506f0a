// The one signal that all the tasks of a WaitGroup share.
import { getMaxListeners, once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import axios from 'axios';
import { EMPTY, queueScheduler } from 'rxjs';
import { WaitGroup } from '../../src/index.js';
import { withGlobals } from '../hosts/standIns.js';
import { root, start } from '../support/programs.js';

it('any number of loops may sleep on it, and Node does not warn', async () => {
  const program = `
    import { setTimeout as sleep } from 'node:timers/promises';
    import { WaitGroup } from 'rxjs-barrier';
    const group = new WaitGroup();
    for (let n = 0; n < 100; n++) group.loop((signal) => sleep(60_000, true, { signal }));
    await group.stop();`;
  const { ended } = start(process.execPath, ['--input-type=module', '-e', program], { cwd: root });
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

it('Node sets no limit on its listeners', () => {
  expect(getMaxListeners(new WaitGroup().signal)).toBe(Infinity);
});

it.each([undefined, {}])('it aborts at a stop where process is %j', async (process) => {
  const [group, signal] = withGlobals({ process }, () => {
    const made = new WaitGroup();
    return [made, made.signal] as const;
  });
  await group.stop();
  expect(signal.aborted).toBe(true);
});

it('a request of axios that it cancels is no failure', async () => {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const group = new WaitGroup();
  group.go((signal) => axios.get(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, { signal }));
  await once(server, 'request');
  await expect(group.stop().finally(() => server.close())).resolves.toBeUndefined();
});

it('a cancellation that it did not cause is a failure', async () => {
  const group = new WaitGroup();
  const errors = [
    new axios.CanceledError(),
    Object.assign(new Error(), { name: 'AbortError', cause: 'a timeout' }),
  ];
  group.go(() => Promise.reject(errors[0]));
  await expect(group.wait()).rejects.toMatchObject({ errors: [errors[0]] });
  group.go(() => Promise.reject(errors[1]));
  await expect(group.stop()).rejects.toMatchObject({ errors: [errors[1]] });
});

it('a loop whose grace runs out before its first step never takes one', async () => {
  const group = new WaitGroup({ scheduler: queueScheduler });
  const step = jest.fn(() => true);
  let stopped!: Promise<void>;
  group.go(() => {
    group.loop(step);
    stopped = group.stop({ grace: 0 });
    return EMPTY;
  });
  await expect(stopped).rejects.toMatchObject({ name: 'DrainTimeoutError' });
  expect(step).not.toHaveBeenCalled();
});
