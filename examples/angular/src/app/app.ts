import { Component, inject } from '@angular/core';
import { AccountPanel } from './account-panel';
import { Busy } from './busy';
import { DashboardPanel } from './dashboard-panel';
import { Quota } from './quota';
import { RecordList } from './record-list';
import { UploadPanel } from './upload-panel';

@Component({
  selector: 'app-root',
  imports: [AccountPanel, DashboardPanel, RecordList, UploadPanel],
  template: `
    <header>
      <h1>rxjs-barrier in Angular</h1>
      <p class="hint waiting">Requests waiting: {{ quota.waiting() }}</p>
      <p role="status" [class.busy]="busy.active()">{{ busy.active() ? 'Working…' : 'Idle' }}</p>
    </header>
    <main>
      <app-dashboard-panel />
      <app-upload-panel />
      <app-account-panel />
      <app-record-list [ids]="recordIds" />
    </main>
  `,
})
export class App {
  protected readonly busy = inject(Busy);
  protected readonly quota = inject(Quota);
  protected readonly recordIds = Array.from({ length: 40 }, (_, index) => index + 1);
}
