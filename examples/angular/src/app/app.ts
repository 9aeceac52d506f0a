import { Component, inject } from '@angular/core';
import { Busy } from './busy';
import { DashboardPanel } from './dashboard-panel';
import { UploadPanel } from './upload-panel';

@Component({
  selector: 'app-root',
  imports: [DashboardPanel, UploadPanel],
  template: `
    <header>
      <h1>rxjs-barrier in Angular</h1>
      <p role="status" [class.busy]="busy.active()">{{ busy.active() ? 'Working…' : 'Idle' }}</p>
    </header>
    <main>
      <app-dashboard-panel />
      <app-upload-panel />
    </main>
  `,
})
export class App {
  protected readonly busy = inject(Busy);
}
