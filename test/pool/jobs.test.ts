import { Admission } from '../../src/pool/admission.js';
import type { Backlog } from '../../src/pool/backlog.js';
import { FifoBacklog } from '../../src/pool/fifoBacklog.js';
import { Jobs } from '../../src/pool/jobs.js';
import { ArrivalOrder } from '../../src/pool/order.js';

function filled(backlog: Backlog<string>, values: string) {
  for (const value of values) backlog.add(value, undefined, value === value.toUpperCase());
  return backlog;
}

function jobsOf(values: string, stage = { queueDrop: jest.fn(), countDelivered: jest.fn() }) {
  const backlog = filled(new FifoBacklog(), values);
  return new Jobs(stage, backlog, new Admission(backlog, 1), new ArrivalOrder());
}

describe('Jobs', () => {
  it('lets no job start that is leaving', () => {
    const jobs = jobsOf('a');
    jobs.admitAhead();
    const [job] = jobs.order.toArray();
    jobs.takeOut(job);
    expect([job.state, jobs.takeAdmitted()]).toEqual(['leaving', undefined]);
  });

  it('takes a job through a retry in the one slot, and counts it as delivered once', () => {
    const stage = { queueDrop: jest.fn(), countDelivered: jest.fn() };
    const jobs = jobsOf('ab', stage);
    const job = jobs.takeAdmitted()!;
    const states = [job.state];
    jobs.delay(job);
    states.push(job.state);
    expect(jobs.takeAdmitted()).toBeUndefined();
    jobs.endDelay(job);
    states.push(job.state, jobs.takeAdmitted()!.state);
    jobs.succeed(job);
    expect([...states, job.state]).toEqual(['admitted', 'delayed', 'due', 'admitted', 'done']);
    expect([jobs.cancel(undefined), stage.countDelivered.mock.calls]).toEqual([['b'], [[1]]]);
  });
});
