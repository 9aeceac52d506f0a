import { Heap, precedes, type HeapNode } from './heap.js';
import { LinkedList, type ListNode } from './linkedList.js';

export interface RankedNode<Node> extends HeapNode, ListNode<Node> {}

/** Sorts as a `Heap` does, and costs O(1) for the nodes that arrive in order, which are nearly all. */
export class RankedList<Node extends RankedNode<Node>> {
  size = 0;
  readonly #inOrder = new LinkedList<Node>();
  #outOfOrder: Heap<Node> | undefined;

  peek(): Node | undefined {
    const { first } = this.#inOrder;
    const other = this.#outOfOrder?.peek();
    return other && (!first || precedes(other, first)) ? other : first;
  }

  has(node: Node): boolean {
    return node.heapIndex >= 0 || this.#inOrder.has(node);
  }

  /** The nodes, in no order. */
  toArray(): Node[] {
    return this.#inOrder.toArray().concat(this.#outOfOrder?.toArray() ?? []);
  }

  /** The node must be in no list or heap. */
  add(node: Node, rank: number, order: number): void {
    const { last } = this.#inOrder;
    node.rank = rank;
    node.order = order;
    this.size++;
    if (last && precedes(node, last)) (this.#outOfOrder ??= new Heap()).place(node, rank);
    else this.#inOrder.push(node);
  }

  /** Does nothing if the node is not there. */
  remove(node: Node): void {
    if (!this.has(node)) return;
    this.size--;
    if (node.heapIndex >= 0) this.#outOfOrder!.remove(node);
    else this.#inOrder.remove(node);
  }
}
