import { noop } from 'rxjs';
import { evaluate, type RedisClient } from './client.js';

// What every script starts with. Its one argument is a request in JSON, and all that users wrote is data in that.
const PRELUDE = `
local request = cjson.decode(ARGV[1])
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local stored = redis.call('GET', KEYS[1])

local function save(state, keepUntil)
  if keepUntil > now then
    redis.call('SET', KEYS[1], cjson.encode(state), 'PX', math.ceil(keepUntil - now))
  else
    redis.call('DEL', KEYS[1])
  end
end

-- A user who may not publish must not fail here, after the writes.
local function publish(message)
  redis.pcall('PUBLISH', request.channel, message)
end
`;

/** A Lua script, which is sent by its digest once that is known. */
export class Script {
  readonly #text: string;
  #digest: string | undefined;

  constructor(body: string) {
    this.#text = PRELUDE + body;
  }

  async run(client: RedisClient, keys: string[], request: object): Promise<unknown> {
    const args = [JSON.stringify(request)];
    const byText = (): Promise<string> => evaluate(client, this.#text, false, keys, args);
    if (this.#digest) {
      const retry = (error: Error): Promise<string> =>
        /^NOSCRIPT/.test(error.message) ? byText() : Promise.reject(error);
      return JSON.parse(await evaluate(client, this.#digest, true, keys, args).catch(retry));
    }
    const reply = await byText();
    // Redis works the digest out, since the package has no SHA-1 of its own.
    evaluate(client, 'return redis.sha1hex(ARGV[1])', false, keys, [this.#text]).then(
      (digest) => (this.#digest = digest),
      noop,
    );
    return JSON.parse(reply);
  }
}
