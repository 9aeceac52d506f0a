import { Component, inject, input } from '@angular/core';
import { rxResource } from '@angular/core/rxjs-interop';
import { Accounts } from './accounts';

@Component({
  selector: 'app-account-row',
  template: `
    Account {{ id() }}:
    {{ account.hasValue() ? account.value().balance : account.error() ? 'Unavailable' : 'Loading…' }}
  `,
})
export class AccountRow {
  readonly id = input.required<number>();
  private readonly accounts = inject(Accounts);
  // The resource unsubscribes when the row is destroyed, which takes its id out of a batch that has not left.
  protected readonly account = rxResource({
    params: this.id,
    stream: ({ params }) => this.accounts.get(params),
  });
}
