import { inject, Injectable, PendingTasks, type Signal } from '@angular/core';
import { takeUntilDestroyed, toSignal } from '@angular/core/rxjs-interop';
import { distinctUntilChanged, EMPTY, map, Observable, switchMap } from 'rxjs';
import { WaitGroup } from 'rxjs-barrier';

/** Counts the app's work, for the user to see and for Angular to wait for. */
@Injectable({ providedIn: 'root' })
export class Busy {
  readonly group = new WaitGroup();
  private readonly active$ = this.group.pending$.pipe(
    map((pending) => pending > 0),
    distinctUntilChanged(),
  );
  readonly active: Signal<boolean> = toSignal(this.active$, { requireSync: true });

  constructor() {
    const tasks = inject(PendingTasks);
    // add() returns the function that ends the task, so the task lasts as long as the subscription.
    const task$ = new Observable<never>(() => tasks.add());
    this.active$
      .pipe(
        switchMap((active) => (active ? task$ : EMPTY)),
        takeUntilDestroyed(),
      )
      .subscribe();
  }
}
