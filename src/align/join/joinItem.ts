import type { ListNode } from '../../internal/collections/linkedList.js';

/** A value in a join. */
export class JoinItem implements ListNode<JoinItem> {
  previous: JoinItem | undefined;
  next: JoinItem | undefined;
  /** When its row must be decided. */
  deadline = 0;
  /** Whether a row has delivered it. It may serve more. */
  isDelivered = false;

  constructor(
    readonly value: unknown,
    readonly position: number,
  ) {}
}
