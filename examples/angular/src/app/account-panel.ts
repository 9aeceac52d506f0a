import { Component, computed, signal } from '@angular/core';
import { AccountRow } from './account-row';

@Component({
  selector: 'app-account-panel',
  imports: [AccountRow],
  template: `
    <h2>Accounts</h2>
    <p class="hint">Each row asks for its own account, and a hundred of them share one request.</p>
    <div class="controls">
      @for (size of [200, 30, 20, 0]; track size) {
        <button type="button" (click)="count.set(size)">Show {{ size }}</button>
      }
    </div>
    <div class="accounts">
      @for (id of ids(); track id) {
        <app-account-row [id]="id" />
      }
    </div>
  `,
})
export class AccountPanel {
  protected readonly count = signal(0);
  protected readonly ids = computed(() => Array.from({ length: this.count() }, (_, index) => index + 1));
}
