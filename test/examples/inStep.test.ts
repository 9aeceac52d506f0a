import { startExample } from '../support/programs.js';
import { upTo } from '../support/record.js';

it('matrix: no row starts a generation before the last one is summed', async () => {
  const { status, lines } = await startExample('matrix').ended;
  expect(lines.map((line) => line.replace(/^row \d/, 'a row'))).toEqual(
    [90, 180, 360].flatMap((sum, generation) => [
      ...upTo(5).map(() => `a row starts generation ${generation}`),
      `generation ${generation} sums to ${sum}`,
    ]),
  );
  expect([status, new Set(lines).size]).toEqual([0, 18]);
});

it('daemon: on SIGTERM the workers finish their ping, and it exits with 0', async () => {
  const daemon = startExample('daemon');
  await daemon.printed(/answered[^]*mailer takes/);
  daemon.child.kill('SIGTERM');
  const { status, stdout, stderr } = await daemon.ended;
  const round =
    /cache takes ping (\d+)\nindex takes ping \1\nmailer takes ping \1\nanswered by cache, index, mailer\n/;
  expect(stdout.replace(/.* dropped: overflow\n/g, '')).toMatch(
    new RegExp(`^running as process \\d+\n(?:${round.source}){2,}all workers stopped\n$`),
  );
  expect([status, stderr]).toEqual([0, '']);
});

describe('events', () => {
  const figures = (line: string) => line.match(/\d+/g)!.map(Number);

  it('drains on a stop, and loses no deposit', async () => {
    const { status, lines } = await startExample('events').ended;
    const [read, written, total, atOnce] = figures(lines[0]);
    expect([status, lines[1], written, total, atOnce]).toEqual([0, 'drained', read, read, 30]);
    expect(read).toBeGreaterThan(300);
    expect(read).toBeLessThanOrEqual(300 + 30 + 60);
  });

  it('gives up on a stuck write, and reports it and those behind it', async () => {
    const { status, lines } = await startExample('events', '--stuck').ended;
    const [[abandoned], [read, written, total]] = [figures(lines.pop()!), figures(lines.pop()!)];
    expect([status, lines.length, written + abandoned, total]).toEqual([1, abandoned, read, written]);
    expect(lines[0]).toBe('event 250 of account 5: cancelled');
    for (const line of lines) expect(line).toMatch(/ of account 5: cancelled$/);
  });
});

it('sessions: one is kept alive, one logs out, and the idle one expires first', async () => {
  const { status, lines } = await startExample('sessions').ended;
  expect(lines.slice(0, 3).sort()).toEqual(['busy kept alive', 'busy kept alive', 'leaving logged out']);
  expect([status, ...lines.slice(3)]).toEqual([0, 'idle expired', 'busy expired']);
});
