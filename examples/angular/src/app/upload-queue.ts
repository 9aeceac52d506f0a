import { HttpClient } from '@angular/common/http';
import { inject, Injectable, signal, type Signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { catchError, EMPTY, Subject, takeUntil, tap, type Observable } from 'rxjs';
import { fanOut, trackIn } from 'rxjs-barrier';
import { Busy } from './busy';
import { Upload } from './upload';

/** Sends two files at a time, and files of one name in the order they were added. */
@Injectable({ providedIn: 'root' })
export class UploadQueue {
  private readonly http = inject(HttpClient);
  private readonly busy = inject(Busy);
  private readonly added = new Subject<Upload>();
  private readonly list = signal<readonly Upload[]>([]);
  readonly uploads: Signal<readonly Upload[]> = this.list.asReadonly();

  constructor() {
    this.added
      .pipe(
        fanOut((upload) => this.send(upload), { concurrency: 2, key: (upload) => upload.file.name }),
        takeUntilDestroyed(),
      )
      .subscribe();
  }

  add(file: File): Upload {
    const upload = new Upload(file);
    this.list.update((uploads) => [...uploads, upload]);
    this.added.next(upload);
    return upload;
  }

  clearEnded(): void {
    this.list.update((uploads) => uploads.filter((upload) => !upload.ended()));
  }

  private send(upload: Upload): Observable<unknown> {
    const params = { name: upload.file.name };
    return this.http
      .put('/api/uploads', upload.file, { params, observe: 'events', reportProgress: true })
      .pipe(
        tap((event) => upload.record(event)),
        takeUntil(upload.cancelled$),
        // An error that left the job would end the whole queue.
        catchError(() => {
          upload.status.set('failed');
          return EMPTY;
        }),
        trackIn(this.busy.group),
      );
  }
}
