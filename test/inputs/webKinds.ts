import { boom, type Feed, type Kind } from './feed.js';

/** A server whose open responses the test writes to. */
export interface Responses {
  /** A new address, whose response begins at once with one byte. Firefox's `fetch` waits for that. */
  address(): Promise<string>;
  tell(address: string, order: 'write' | 'end' | 'destroy', text?: string): Promise<void>;
  isClosed(address: string): Promise<boolean>;
}

/** The feed of a web stream, given that of whatever lies behind it. */
export function webFeed(stream: ReadableStream, behind: Omit<Feed, 'input' | 'ownError'>): Feed {
  return {
    ...behind,
    input: stream,
    ownError: () => stream.getReader().closed.catch((error) => error),
    isLetGo: async () => !stream.locked && (await behind.isLetGo()),
  };
}

function controlled<T>(encode: (letter: string) => T, last?: T) {
  let controller!: ReadableStreamDefaultController<T>;
  let isOver = false;
  const stream = new ReadableStream<T>({
    start: (given) => void (controller = given),
    cancel: () => void (isOver = true),
  });
  return {
    stream,
    send: (letter: string) => controller.enqueue(encode(letter)),
    end() {
      isOver = true;
      if (last) controller.enqueue(last);
      controller.close();
    },
    fail() {
      isOver = true;
      controller.error(boom);
    },
    isLetGo: () => isOver && !stream.locked,
  };
}

// DEFLATE's uncompressed blocks, each of which can be decoded as soon as it arrives.
const storedBlock = (letter: string) => Uint8Array.of(0, 1, 0, 0xfe, 0xff, letter.charCodeAt(0));
const LAST_BLOCK = Uint8Array.of(1, 0, 0, 0xff, 0xff);

// It closes the connection of a cancelled body only when the next bytes come.
const isFirefox = /Firefox/.test(globalThis.navigator?.userAgent);

export function webKinds(responses: Responses): Kind[] {
  return [
    {
      name: 'a web stream',
      givesText: true,
      open() {
        const source = controlled(String);
        return { ...webFeed(source.stream, source), ownError: () => boom };
      },
    },
    {
      name: 'a web stream through DecompressionStream',
      open() {
        const source = controlled<BufferSource>(storedBlock, LAST_BLOCK);
        return webFeed(source.stream.pipeThrough(new DecompressionStream('deflate-raw')), source);
      },
    },
    {
      name: 'a fetch body',
      failsAtRead: 'Deno' in globalThis,
      async open() {
        const address = await responses.address();
        const { body } = await fetch(address);
        const reader = body!.getReader();
        await reader.read();
        reader.releaseLock();
        return webFeed(body!, {
          send: (letter) => responses.tell(address, 'write', letter),
          end: () => responses.tell(address, 'end'),
          fail: () => responses.tell(address, 'destroy'),
          async isLetGo() {
            if (isFirefox) await responses.tell(address, 'write', '.');
            return responses.isClosed(address);
          },
        });
      },
    },
  ];
}
