import { describeValue, invalidArgument, WhereamiError } from './errors.js';

/** For each option: a test of its value, and a description of a valid one. */
export type OptionRules = Readonly<Record<string, readonly [(value: unknown) => boolean, string]>>;

export const BOOLEAN = [
  (value: unknown): boolean => typeof value === 'boolean',
  'true or false',
] as const;
export const FUNCTION = [
  (value: unknown): boolean => typeof value === 'function',
  'a function',
] as const;
export const TEXT = [
  (value: unknown): boolean => typeof value === 'string' && value !== '',
  'a string that is not empty',
] as const;

/** A copy of `options` that later changes to the original don't reach. */
export function checkOptions<Given extends object>(
  apiName: string,
  options: Given,
  rules: OptionRules,
): Given {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    // A string may be a key that was meant to go inside the options.
    const given = typeof options === 'string' ? 'a string' : describeValue(options);
    const cause = `${apiName} was given ${given} for its options`;
    throw new WhereamiError('INVALID_OPTION', cause, 'Pass an object of options');
  }
  const entries = Object.entries(options).map(([name, value]: [string, unknown]) => {
    if (!Object.hasOwn(rules, name)) {
      const cause = `${apiName} has no option ${describeValue(name)}`;
      throw new WhereamiError('INVALID_OPTION', cause, `Use ${Object.keys(rules).join(', ')}`);
    }
    const [isValid, wanted] = rules[name]!;
    if (value !== undefined && !isValid(value)) {
      const cause = `The option ${name} of ${apiName} is ${describeValue(value)}`;
      throw new WhereamiError('INVALID_OPTION', cause, `Pass ${wanted}`);
    }
    return [name, Array.isArray(value) ? [...value] : value];
  });
  return Object.fromEntries(entries) as Given;
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function checkFrameCount(apiName: string, up: unknown): void {
  if (!isCount(up)) throw invalidArgument(apiName, up, 'the number of frames to go up, from 0');
}
