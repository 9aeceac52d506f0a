import { Component, inject, signal } from '@angular/core';
import { Dashboard } from './dashboard';
import { Widget } from './widget';

@Component({
  selector: 'app-dashboard-panel',
  imports: [Widget],
  template: `
    <h2>Dashboard</h2>
    <p class="hint">
      The figures load at different speeds and change together. None waits for one that you hide.
    </p>
    <div class="controls">
      <button type="button" (click)="dashboard.refresh()">Refresh</button>
      @for (metric of metrics; track metric.id) {
        <label>
          <input #box type="checkbox" checked (change)="metric.shown.set(box.checked)" />
          {{ metric.label }}
        </label>
      }
    </div>
    <div class="widgets">
      @for (metric of metrics; track metric.id) {
        @if (metric.shown()) {
          <app-widget [metric]="metric" />
        }
      }
    </div>
  `,
})
export class DashboardPanel {
  protected readonly dashboard = inject(Dashboard);
  protected readonly metrics = [
    { id: 'completed', label: 'Uploads completed', shown: signal(true) },
    { id: 'aborted', label: 'Uploads aborted', shown: signal(true) },
    { id: 'bytes', label: 'Bytes received', shown: signal(true) },
  ];
}
