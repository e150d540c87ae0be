// Values that hold a secret under a hidden name, and something to be shown under another name.
// It is plain JavaScript with no dependency, so that a test can copy it into any project.
import { inspect } from 'node:util';

export const SECRET = 'hunter2';
export const SECRET_NUMBER = 7654321;
export const SHOWN = 'in-plain-view';
export const REDACT = ['password', 'authorization', /token/i];
export const NAMES = ['password', 'Authorization', 'x-access-token'];
/** The secret as text, as a number, in hexadecimal, and as a list of bytes or of letters. */
export const LEAK = /hunter2|7654321|68 75 6e 74|104,\s+117,\s+110|'h', \S+ 'u'/;

const hooked = (hook) => ({ [inspect.custom]: hook });
const both = (name, secret) => ({ [name]: secret, other: SHOWN });
const headerText = (name) => `GET / HTTP/1.1\r\n${name}: ${SECRET}\r\nOther: ${SHOWN}\r\n\r\n`;
/** For a holder that is hidden whole, or that has no room for another name. */
const beside = (holder) => [holder, SHOWN];

function rejected(reason) {
  const promise = Promise.reject(reason);
  promise.catch(() => {});
  return promise;
}

function revoked(target) {
  const { proxy, revoke } = Proxy.revocable(target, {});
  revoke();
  return proxy;
}

function formData(name) {
  const form = new FormData();
  for (const item of [SECRET, new Blob([SECRET])]) form.append(name, item);
  form.append('other', SHOWN);
  return form;
}

class Account {
  #fields;
  constructor(fields) {
    this.#fields = fields;
  }
  [inspect.custom](_depth, options) {
    return `Account ${inspect(this.#fields, options)}`;
  }
}

/** The forms that a secret takes where any value will do. */
export const SECRETS = {
  string: () => SECRET,
  number: () => SECRET_NUMBER,
  awkward: () => `it's "a", }\n\`${'long '.repeat(20)}\n${SECRET}`,
  object: () => ({ inner: [SECRET] }),
  error: () => new Error(SECRET),
  symbol: () => Symbol(SECRET),
};

/** Each puts `secret` under `name`. */
export const HOLDERS = {
  object: both,
  'null prototype': (name, secret) => Object.assign(Object.create(null), both(name, secret)),
  instance: (name, secret) => Object.assign(new (class User {})(), both(name, secret)),
  error: (name, secret) => Object.assign(new Error('failed'), both(name, secret)),
  function: (name, secret) => Object.assign(() => {}, both(name, secret)),
  'long array': (name, secret) => beside(Object.assign(Array(1500).fill(0), both(name, secret))),
  'typed array': (name, secret) => Object.assign(new Uint8Array(2), both(name, secret)),
  buffer: (name, secret) => Object.assign(Buffer.from('a'), both(name, secret)),
  date: (name, secret) => Object.assign(new Date(0), both(name, secret)),
  boxed: (name, secret) => Object.assign(Object(1), both(name, secret)),
  'promise property': (name, secret) => Object.assign(Promise.resolve(1), both(name, secret)),
  'symbol key': (name, secret) => both(Symbol(name), secret),
  map: (name, secret) => new Map(Object.entries(both(name, secret))),
  'map with a symbol': (name, secret) => beside(new Map([[Symbol(name), secret]]).entries()),
  'map entries': (name, secret) => new Map(Object.entries(both(name, secret))).entries(),
  'map values': (name, secret) => beside(new Map([[name, secret]]).values()),
  proxy: (name, secret) => new Proxy({ sep: ': ', ...both(name, secret), end: "'" }, {}),
  'revoked proxy': (name, secret) => beside(revoked(both(name, secret))),
  'weak holders': (name, secret) =>
    beside([new WeakRef(both(name, secret)), new WeakMap([[Object, both(name, secret)]])]),
  'flat list': (name, secret) => ['Other', SHOWN, name, secret],
  'list of buffers': (name) => [Buffer.from(name), Buffer.from(SECRET), SHOWN],
  pairs: (name, secret) => Object.entries(both(name, secret)),
  records: (name, secret) => [
    { value: secret, name },
    { key: name, value: secret },
    { name: 'other', value: SHOWN },
  ],
  'hook that gives an object': (name, secret) => hooked(() => both(`#${name}`, secret)),
  'hook that gives fields': (name) => new Account(both(`#${name}`, SECRET)),
  'hook that gives any value': (name, secret) => beside(new Account(both(name, secret))),
  'hook that gives prose': (name) => beside(hooked(() => `<${name} is ${SECRET}>`)),
  'hook that drops the name': (name) => ({ ...both(name, SECRET), ...hooked(() => SECRET) }),
  'hook over a getter': (name) =>
    beside(
      Object.create(
        Object.defineProperty(
          hooked(() => SECRET),
          name,
          { get: () => SECRET },
        ),
      ),
    ),
  'hook that throws': (name, secret) => ({ ...both(name, secret), ...hooked(() => null.fails) }),
  'header text': (name) => ({ _header: headerText(name) }),
  'boxed header text': (name) => Object(headerText(name)),
  'header bytes': (name) => beside({ data: Buffer.from(headerText(name)) }),
  'header array buffer': (name) => beside(new TextEncoder().encode(headerText(name)).buffer),
  'header data view': (name) =>
    beside(new DataView(new TextEncoder().encode(headerText(name)).buffer, 0, 1)),
  query: (name) => ({ url: `/cart?${name}=${SECRET}&other=${SHOWN}` }),
  json: (name) => ({ data: JSON.stringify(both(name, `"${SECRET}`)) }),
  Headers: (name) => new Headers(both(name, SECRET)),
  URLSearchParams: (name) => new URLSearchParams(both(name, SECRET)),
  'URLSearchParams iterator': (name) => beside(new URLSearchParams(both(name, SECRET)).values()),
  URL: (name) => new URL(`http://ann:${SECRET}@localhost/?${name}=${SECRET}&other=${SHOWN}`),
  FormData: formData,
  Request: (name) =>
    new Request(`http://localhost/?${name}=${SECRET}`, { headers: both(name, SECRET) }),
  Response: (name) => new Response('', { headers: both(name, SECRET) }),
};

/** Each puts a holder one level further in. */
export const WRAPPERS = {
  object: (inner) => ({ inner }),
  array: (inner) => [inner],
  set: (inner) => new Set([inner]),
  'map key': (inner) => new Map([[inner, 1]]),
  'map value': (inner) => new Map([[1, inner]]),
  'map entries': (inner) => new Map([[1, inner]]).entries(),
  'set values': (inner) => new Set([inner]).values(),
  'set entries': (inner) => new Set([inner]).entries(),
  proxy: (inner) => new Proxy({ inner }, {}),
  'proxy of a proxy': (inner) => new Proxy(new Proxy([inner], {}), {}),
  promise: (inner) => Promise.resolve(inner),
  rejection: rejected,
  cause: (inner) => new Error('failed', { cause: inner }),
  aggregate: (inner) => new AggregateError([inner], 'failed'),
  function: (inner) => Object.assign(() => {}, { inner }),
  hook: (inner) => hooked(() => inner),
  arguments: function () {
    return arguments;
  },
  cycle(inner) {
    const outer = { inner };
    return Object.assign(outer, { outer });
  },
};

export function plant({ holder, name, secret, wrappers }) {
  const held = HOLDERS[holder](name, SECRETS[secret]());
  return wrappers.reduce((inner, wrapper) => WRAPPERS[wrapper](inner), held);
}
