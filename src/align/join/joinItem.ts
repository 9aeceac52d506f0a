import type { Position } from '../../internal/arguments/positions.js';
import type { ListNode } from '../../internal/collections/linkedList.js';

/** A value in a join. */
export class JoinItem implements ListNode<JoinItem> {
  previous: JoinItem | undefined;
  next: JoinItem | undefined;
  /** For a value that starts a row, under `timeout`: when and how it came, and whether its time is up. */
  arrivedAt = 0;
  wasPulled = false;
  isExpired = false;
  /** Whether a row has delivered it. It may serve more. */
  isDelivered = false;
  /** The position of the value that would have superseded it, if that was lost to overflow. */
  supersededAt: Position | undefined;

  constructor(
    readonly value: unknown,
    readonly position: Position,
    readonly key: unknown,
  ) {}
}
