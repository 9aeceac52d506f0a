// In whose context an operator goes on when its valve opens.
import { AsyncLocalStorage } from 'node:async_hooks';
import { map, Subject, type Observable } from 'rxjs';
import { barrierJoin, barrierMerge, barrierZip, Valve, valveStage } from '../../src/index.js';
import { record } from '../support/record.js';

const storage = new AsyncLocalStorage<string>();
const as = <R>(name: string, work: () => R) => storage.run(name, work);

describe.each<[string, (source: Observable<number>, valve: Valve) => Observable<unknown>]>([
  ['valveStage', (source, valve) => source.pipe(valveStage(valve))],
  ['barrierZip', (source, valve) => barrierZip([source], { valve })],
  ['barrierJoin', (source, valve) => barrierJoin([source], { at: (n) => n, valve })],
  ['barrierMerge', (source, valve) => barrierMerge([source], { marker: () => undefined, valve })],
])('%s', (_name, create) => {
  function start(valve: Valve, react?: () => void) {
    const source = new Subject<number>();
    const { values } = record(create(source, valve).pipe(map(() => storage.getStore())), react);
    let count = 0;
    return { contexts: values, sendAs: (name: string) => as(name, () => source.next(count++)) };
  }

  it('goes on as the sender that found the valve shut, each time anew', () => {
    const valve = new Valve();
    const { contexts, sendAs } = start(valve);
    sendAs('passes');
    for (const name of ['a', 'b']) {
      const release = as('holder', () => valve.hold());
      sendAs(name);
      as('opener', release);
    }
    expect(contexts).toEqual(['passes', 'a', 'b']);
  });

  it('stays that sender if its own output shuts the valve again', () => {
    const valve = new Valve();
    let release = valve.hold();
    const { contexts, sendAs } = start(valve, () => (release = as('holder', () => valve.hold())));
    sendAs('a');
    sendAs('a');
    as('opener', release);
    as('opener', release);
    expect(contexts).toEqual(['a', 'a']);
  });

  it('keeps a sender that heard of the shutting before it did', () => {
    const valve = new Valve();
    valve.open$.subscribe((isOpen) => isOpen || sendAs('a'));
    const { contexts, sendAs } = start(valve);
    as(
      'opener',
      as('holder', () => valve.hold()),
    );
    expect(contexts).toEqual(['a']);
  });
});
