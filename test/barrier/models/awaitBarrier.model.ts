import type { DropReason } from '../../../src/index.js';
import { ABORT_ERROR, BarrierModel, type BarrierConfig, type Waiter } from './barrier.model.js';
import { pick } from '../../harness/commands.js';
import type { JobControls, JobEvent } from '../../harness/jobs.js';
import { SOURCE_ERROR, type StageConfig } from '../../harness/stage.js';
import { StageModel, type Held } from '../../harness/stageModel.js';
import type { Model } from '../../harness/suite.js';
import { Trace } from '../../harness/trace.js';

export interface PipelinesConfig extends BarrierConfig, StageConfig {
  timeout?: number;
}

/** There is a pipeline for each party, and `seat` counts round them. */
export interface PipelinesControls extends JobControls {
  send(seat: number): void;
  end(seat: number, how: 'complete' | 'error' | 'unsubscribe'): void;
  /** Subscribes again, if the pipeline has ended. */
  rejoin(seat: number): void;
  reset(): void;
  tick(): void;
}

class PipelineModel extends StageModel<PipelinesConfig> {
  static #releases = 0;
  wasTurnedAway = false;
  /** Pipelines go on in the order in which the barrier released them. */
  releasedAt = 0;
  #waiter: Waiter | undefined;

  constructor(
    config: PipelinesConfig,
    private readonly barrier: BarrierModel,
    private readonly seat: number,
    private readonly time: () => number,
    trace: Trace,
  ) {
    super(config, trace, `pipeline ${seat} `);
    barrier.members.push(seat);
  }

  /** Whether a value has yet to take its turn at the barrier. */
  get isBehind(): boolean {
    return this.held.length > 0 && !this.#waiter;
  }

  get canGoOn(): boolean {
    return this.isBehind || (!this.closed && this.sourceEnded && this.isDrained());
  }

  /** One step only, since its arrival may release another pipeline, which then goes on before it ends. */
  goOn(): void {
    if (this.isBehind) this.advance();
    else this.settle();
  }

  protected accept(item: Held): void {
    this.admit(item);
  }

  protected advance(): void {
    if (!this.isBehind) return;
    this.#waiter = {
      party: this.config.isPhaser ? this.seat : undefined,
      deadline: this.time() + (this.config.timeout ?? Infinity),
      listener: {
        release: () => {
          this.#waiter = undefined;
          this.releasedAt = ++PipelineModel.#releases;
          this.emit(this.held[0].id, [this.held[0]]);
        },
        fail: (error) => {
          this.wasTurnedAway = !this.closed;
          this.fail(error);
        },
      },
    };
    this.barrier.arrive(this.#waiter);
  }

  protected needsTimer(): boolean {
    return this.barrier.queue.some((waiter) => waiter === this.#waiter && waiter.deadline < Infinity);
  }

  protected override close(reason: DropReason): void {
    if (this.closed) return;
    super.close(reason);
    if (this.sourceFailed) this.barrier.abort(SOURCE_ERROR);
    if (this.config.isPhaser) this.barrier.leave(this.seat);
    else if (this.#waiter) this.barrier.giveUp(this.#waiter, ABORT_ERROR);
  }
}

/** Pipelines that meet at one barrier. */
export class PipelinesModel implements Model, PipelinesControls {
  readonly trace = new Trace();
  readonly #barrier: BarrierModel;
  readonly #pipelines: PipelineModel[];
  readonly #departed = new Set<PipelineModel>();
  #emptySeats = 0;
  #now = 0;

  constructor(private readonly config: PipelinesConfig) {
    this.#barrier = new BarrierModel(config, this.trace);
    this.#pipelines = Array.from({ length: config.parties }, (_, seat) => this.#subscribe(seat));
  }

  send(seat: number): void {
    pick(this.#pipelines, seat)!.next('', 0);
  }

  end(seat: number, how: 'complete' | 'error' | 'unsubscribe'): void {
    pick(this.#pipelines, seat)![how]();
  }

  rejoin(position: number): void {
    const seat = position % this.config.parties;
    if (!this.#pipelines[seat].closed) return;
    this.#pipelines[seat] = this.#subscribe(seat);
    this.#emptySeats = Math.max(this.#emptySeats - 1, 0);
  }

  reset(): void {
    if (this.#pipelines.every(({ closed }) => closed)) this.#emptySeats = 0;
    this.#barrier.reset();
  }

  tick(): void {
    this.#now++;
  }

  job(event: JobEvent, which: number | string): void {
    this.#barrier.actions.act(event, which);
  }

  settle(): void {
    let before: string;
    do {
      before = JSON.stringify(this.state());
      for (let next; (next = this.#nextToGoOn());) next.goOn();
      for (const pipeline of this.#pipelines) pipeline.settle();
      this.#countEmptySeats();
      this.#breakIfStranded();
      if (before === JSON.stringify(this.state())) this.#barrier.timeOut(this.#now);
    } while (before !== JSON.stringify(this.state()));
  }

  state(): object {
    const pipelines = this.#pipelines.map((pipeline) => ({ ...pipeline.state(), timers: undefined }));
    const isTimed = this.#barrier.queue.some(({ deadline }) => deadline < Infinity);
    return { ...this.#barrier.state, pipelines, isTimed, running: this.#barrier.actions.names };
  }

  #nextToGoOn(): PipelineModel | undefined {
    return this.#pipelines.filter(({ canGoOn }) => canGoOn).sort((a, b) => a.releasedAt - b.releasedAt)[0];
  }

  #countEmptySeats(): void {
    const ended = this.#pipelines.filter(({ closed }) => closed);
    const justEnded = ended.filter((pipeline) => !this.#departed.has(pipeline));
    for (const pipeline of justEnded) this.#departed.add(pipeline);
    this.#emptySeats += justEnded.length;
    const allFailed = ended.length === this.config.parties && justEnded.some((one) => one.wasTurnedAway);
    if (allFailed || this.#emptySeats === this.config.parties) this.#emptySeats = 0;
  }

  #breakIfStranded(): void {
    const barrier = this.#barrier;
    if (this.config.isPhaser || !barrier.breaksOnCancel || barrier.full) return;
    if (barrier.queue.length > 0 && barrier.queue.length + this.#emptySeats >= this.config.parties) {
      barrier.abort({ name: 'UnevenPartiesError', generation: barrier.state.generation });
    }
  }

  #subscribe(seat: number): PipelineModel {
    return new PipelineModel(this.config, this.#barrier, seat, () => this.#now, this.trace);
  }
}
