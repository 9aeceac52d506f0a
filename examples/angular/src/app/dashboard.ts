import { inject, Injectable } from '@angular/core';
import { catchError, exhaustMap, last, of, startWith, Subject, type Observable } from 'rxjs';
import { awaitBarrier, Phaser, trackIn } from 'rxjs-barrier';
import { Busy } from './busy';

/** Keeps widgets in step: none shows its new value until all that are loading have theirs. */
@Injectable({ providedIn: 'root' })
export class Dashboard {
  private readonly busy = inject(Busy);
  private readonly phaser = new Phaser();
  private readonly refreshes = new Subject<void>();

  /** Loads now and at each refresh, and gives the load's last value, or `null` if it failed. */
  inStep<T>(load$: Observable<T>): Observable<T | null> {
    return this.refreshes.pipe(
      startWith(undefined),
      exhaustMap(() =>
        load$.pipe(
          last(),
          // An error that reached the barrier would break it for every widget.
          catchError(() => of(null)),
          awaitBarrier(this.phaser.register()),
          trackIn(this.busy.group),
        ),
      ),
    );
  }

  refresh(): void {
    // Holds the round open until every widget has joined, in case the first has its value at once.
    const starter = this.phaser.register();
    this.refreshes.next();
    starter.leave();
  }
}
