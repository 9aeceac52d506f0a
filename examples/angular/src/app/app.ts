import { Component, inject } from '@angular/core';
import { AccountPanel } from './account-panel';
import { Busy } from './busy';
import { DashboardPanel } from './dashboard-panel';
import { Quota } from './quota';
import { UploadPanel } from './upload-panel';

@Component({
  selector: 'app-root',
  imports: [AccountPanel, DashboardPanel, UploadPanel],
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
    </main>
  `,
})
export class App {
  protected readonly busy = inject(Busy);
  protected readonly quota = inject(Quota);
}
