export interface PairedArgument<Parameter> {
  readonly name: string;
  readonly parameter: Parameter | undefined;
  readonly value: unknown;
}

/**
 * Pairs each argument with its parameter. A rest parameter gets an array, and an extra argument is
 * named by its position, as in `<arg 3>`.
 */
export function pairArguments<Parameter extends { readonly name: string; readonly kind: string }>(
  parameters: readonly Parameter[],
  values: readonly unknown[],
): PairedArgument<Parameter>[] {
  const last = parameters.at(-1);
  const rest = last?.kind === 'rest' ? last : undefined;
  const positional = rest ? values.slice(0, parameters.length - 1) : values;
  const pairs = positional.map((value, index) => {
    const parameter = parameters[index];
    return { name: parameter?.name ?? `<arg ${index + 1}>`, parameter, value };
  });
  return rest
    ? [...pairs, { name: rest.name, parameter: rest, value: values.slice(parameters.length - 1) }]
    : pairs;
}
