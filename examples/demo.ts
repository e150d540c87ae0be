import { debug } from 'whereami-ts';

function f() {
  const a = 5;
  const b = 8;
  debug(a, b);
}

f();
