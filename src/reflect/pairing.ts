export interface Pair<Parameter> {
  readonly name: string;
  readonly parameter: Parameter | undefined;
  readonly value: unknown;
}

/** Each argument with its parameter. A rest parameter gets an array, and an argument too many is `<arg 3>`. */
export function pairArguments<Parameter extends { readonly name: string; readonly kind: string }>(
  parameters: readonly Parameter[],
  values: readonly unknown[],
): Pair<Parameter>[] {
  const last = parameters.at(-1);
  const rest = last?.kind === 'rest' ? last : undefined;
  const single = rest ? values.slice(0, parameters.length - 1) : values;
  const pairs = single.map((value, index) => {
    const parameter = parameters[index];
    return { name: parameter?.name ?? `<arg ${index + 1}>`, parameter, value };
  });
  return rest
    ? [...pairs, { name: rest.name, parameter: rest, value: values.slice(parameters.length - 1) }]
    : pairs;
}
