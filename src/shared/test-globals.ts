// A test runner's state is in the globals of the realm that runs the tests. That is this realm,
// unless the package was preloaded beside a runner that gives each test file a realm of its own.

let sandbox: WeakRef<object> | undefined;

export function testGlobals(): object {
  return sandbox?.deref() ?? globalThis;
}

export function setTestGlobals(global: object): void {
  sandbox = new WeakRef(global);
}
