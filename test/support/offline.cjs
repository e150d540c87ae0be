// A preload for tools that look for updates and have no switch for it. It keeps them on this machine.
const { Socket } = require('node:net');

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...parameters) {
  const [first, second] = parameters.flat();
  const host = (typeof second === 'string' ? second : first?.host) ?? 'localhost';
  if (/^(?:127\.0\.0\.1|localhost|::1)$/.test(host)) return connect.apply(this, parameters);
  process.nextTick(() => this.destroy(new Error(`The tests are offline: ${host}`)));
  return this;
};

// A registry's mirror or a proxy may well be on the loopback address.
const { fetch } = globalThis;
globalThis.fetch = (resource, options) =>
  /^https:|\/-\/package\//.test(resource.url ?? resource)
    ? Promise.reject(new Error('The tests are offline'))
    : fetch(resource, options);
