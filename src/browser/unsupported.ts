// These take the place of the exports that need a source file or Node's inspector.
import { WhereamiError } from '../shared/errors.js';

export function unknown(): undefined {
  return undefined;
}

export function needsNode(): never {
  throw new WhereamiError(
    'UNSUPPORTED_RUNTIME',
    'This helper of whereami-ts needs the source and the inspector, which a browser does not give',
    'Call it on Node',
  );
}
