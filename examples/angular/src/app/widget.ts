import { DecimalPipe } from '@angular/common';
import { Component, DestroyRef, inject, input, signal, type OnInit } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { Dashboard } from './dashboard';
import { Metrics, type Metric } from './metrics';

@Component({
  selector: 'app-widget',
  imports: [DecimalPipe],
  template: `
    <h3>{{ metric().label }}</h3>
    <p>{{ value() === undefined ? 'Loading…' : ((value() | number) ?? 'Unavailable') }}</p>
  `,
})
export class Widget implements OnInit {
  readonly metric = input.required<Metric>();
  protected readonly value = signal<number | null | undefined>(undefined);
  private readonly dashboard = inject(Dashboard);
  private readonly metrics = inject(Metrics);
  private readonly destroyRef = inject(DestroyRef);

  ngOnInit(): void {
    this.dashboard
      .inStep(this.metrics.read(this.metric()))
      .pipe(takeUntilDestroyed(this.destroyRef))
      .subscribe((value) => this.value.set(value));
  }
}
