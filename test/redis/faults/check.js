// Holds the history of a fault run against what the barrier and the limiter promise.
import { LEASE, LIMITS, PARTIES } from './plan.js';

/** Each event of the kind `begin`, with the event that ended it, if there is one. */
function spans(events, begin, ends) {
  const keyOf = ({ pid, step }) => `${pid} ${step}`;
  const endOf = new Map(
    events.filter(({ kind }) => ends.includes(kind)).map((event) => [keyOf(event), event]),
  );
  return events
    .filter(({ kind }) => kind === begin)
    .map((event) => ({ ...event, end: endOf.get(keyOf(event)) }));
}

/** Each release must have an arrival of every other party to itself, which had begun by then and was not spent earlier. */
function earlyReleases(waits, faults) {
  const rollbacks = faults.filter(({ kind }) => kind === 'restartWithOlderData');
  // Whether Redis went back to a time when `other` waited, around the time of `wait`.
  const isRolledBack = (other, wait) =>
    rollbacks.some(
      ({ from, to }) =>
        other.time <= to && other.end?.time >= from && wait.time <= to + LEASE && wait.end.time >= from,
    );
  const byParty = Array.from({ length: PARTIES }, (_, party) => waits.filter((wait) => wait.party === party));
  return byParty.flatMap((own) =>
    byParty.flatMap((theirs) => {
      let unused = 0;
      const isEarly = (wait) => {
        const { time, end } = wait;
        // The arrival of a process that died or was shut out stands, and nobody noted how it ended.
        // A waiter also fails if Redis goes back to before its release, which the others may have heard.
        const serves = (other) =>
          other.end?.kind === 'release'
            ? other.end.generation === end.generation && other.end.time >= time
            : (other.end?.isShutOut ?? true) || isRolledBack(other, wait);
        for (let index = unused; theirs[index]?.time <= end.time; index++) {
          if (serves(theirs[index])) return !(unused = index + 1);
        }
        // A new object cannot know that the generation which Redis went back to has passed.
        const repeats = (other) =>
          other.end?.generation === end.generation && other.time <= end.time && isRolledBack(other, wait);
        const previous = own[own.indexOf(wait) - 1];
        const isNewObject = previous?.pid !== wait.pid || previous.end.isShutOut;
        return !(isNewObject && theirs.some(repeats));
      };
      return theirs === own ? [] : own.filter(({ end }) => end?.kind === 'release').filter(isEarly);
    }),
  );
}

function excesses(jobs, faults) {
  const { concurrency, rate } = LIMITS;
  const deathOf = (pid) =>
    faults.find((fault) => fault.kind === 'kill' && fault.pid === pid)?.from ?? Infinity;
  // Work that outlives its lease is outside the promise, as is work that a long freeze caught between grant and start.
  const longFreezes = faults.filter(({ kind, from, to }) => kind === 'freeze' && to - from > LEASE / 2);
  const counted = jobs
    .map((job) => ({ ...job, until: job.end?.time ?? deathOf(job.pid) }))
    .filter(
      (job) =>
        !longFreezes.some(({ pid, from, to }) => pid === job.pid && job.time < to + 30 && job.until > from),
    )
    .sort((a, b) => a.time - b.time);
  const losses = faults.filter(({ kind }) => kind === 'restartEmpty' || kind === 'restartWithOlderData');
  const promised = (job) =>
    !losses.some(({ from, to }) => job.time >= from && job.time < to + LEASE + rate.interval);
  const over = counted.filter((job, index) => {
    const before = counted.slice(Math.max(index - 100, 0), index);
    const lasting = (ms) => before.filter(({ until }) => until + ms > job.time).length;
    return promised(job) && (lasting(0) >= concurrency || lasting(rate.interval) >= rate.limit);
  });
  return { over, checked: counted.filter(promised).length };
}

export function check({ events, faults, statuses, keys }) {
  const waits = spans(events, 'arrive', ['release', 'fail']);
  const killed = new Set(faults.filter(({ kind }) => kind === 'kill').map(({ pid }) => pid));
  const { over, checked } = excesses(spans(events, 'start', ['end']), faults);
  const count = (list, kind) => list.filter((each) => each.kind === kind).length;
  return {
    violations: {
      releasedEarly: earlyReleases(waits, faults).length,
      unanswered: [...waits, ...spans(events, 'ask', ['end'])].filter(
        ({ end, pid }) => !end && !killed.has(pid),
      ).length,
      overLimit: over.length,
      keysLeft: keys.length,
      crashed: statuses.filter((status) => status !== 0).length,
    },
    counts: {
      ...Object.fromEntries(faults.map(({ kind }) => [kind, count(faults, kind)])),
      releases: count(events, 'release'),
      failedWaits: count(events, 'fail'),
      jobs: count(events, 'start'),
      jobsChecked: checked,
    },
  };
}
