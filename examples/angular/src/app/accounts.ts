import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { batchCalls } from 'rxjs-barrier';

export interface Account {
  readonly id: number;
  readonly balance: number;
}

/** Each caller asks for one account, and the server gets a few bulk requests. */
@Injectable({ providedIn: 'root' })
export class Accounts {
  private readonly http = inject(HttpClient);
  readonly get = batchCalls(
    (ids: readonly number[]) => this.http.get<Account[]>('/api/accounts', { params: { ids: ids.join() } }),
    { maxSize: 100, maxWait: 20 },
  );
}
