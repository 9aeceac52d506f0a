import { HttpClient, HttpErrorResponse } from '@angular/common/http';
import { Component, computed, DestroyRef, inject, input, signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { finalize, from, of, Subject, takeUntil } from 'rxjs';
import { backoff, fanOut, JobTimeoutError } from 'rxjs-barrier';

/** A row has no `name` if its record could not be loaded. */
interface Row {
  readonly id: number;
  readonly name?: string;
}

function mayPass(error: unknown): boolean {
  if (error instanceof HttpErrorResponse) return error.status === 0 || error.status >= 500;
  return error instanceof JobTimeoutError;
}

@Component({
  selector: 'app-record-list',
  template: `
    <h2>Records</h2>
    <p class="hint">Each record is one request. Some fail once, and some do not exist.</p>
    <div class="controls">
      <button type="button" (click)="load()">Load</button>
      <button type="button" [attr.aria-disabled]="!loading()" (click)="cancel.next()">Cancel loading</button>
    </div>
    <progress aria-label="Records" [value]="rows().length" [max]="ids().length"></progress>
    <div class="accounts">
      @for (row of sorted(); track row.id) {
        <p [class.failed]="!row.name">{{ row.name ?? 'No record ' + row.id }}</p>
      }
    </div>
  `,
})
export class RecordList {
  private readonly http = inject(HttpClient);
  private readonly destroyRef = inject(DestroyRef);
  readonly ids = input.required<readonly number[]>();
  protected readonly rows = signal<readonly Row[]>([]);
  protected readonly sorted = computed(() => [...this.rows()].sort((a, b) => a.id - b.id));
  protected readonly loading = signal(false);
  protected readonly cancel = new Subject<void>();

  protected load(): void {
    this.cancel.next();
    this.rows.set([]);
    this.loading.set(true);
    from(this.ids())
      .pipe(
        fanOut((id) => this.http.get<Row>(`/api/records/${id}`), {
          concurrency: 6,
          timeout: 10_000,
          retry: { count: 2, delay: backoff(), when: mayPass },
          recover: (_error, id) => of({ id }),
        }),
        takeUntil(this.cancel),
        takeUntilDestroyed(this.destroyRef),
        finalize(() => this.loading.set(false)),
      )
      .subscribe((row) => this.rows.update((rows) => [...rows, row]));
  }
}
