// The environment through which the command's Node processes get the preloaded file and the flags.
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { codeFolder } from '../../shared/load.js';
import { CONFIG_VARIABLE, type RunConfig } from '../config.js';

/** `commandText` is that of `commandTextOf`. */
export function environmentFor(config: RunConfig, commandText: string): NodeJS.ProcessEnv {
  const file = join(codeFolder!, '..', 'preload.js');
  const option = `--require "${file.replace(/["\\]/g, '\\$&')}"`;
  const { NODE_OPTIONS: own, PATH = '' } = process.env;
  const environment = {
    ...process.env,
    NODE_OPTIONS: own ? `${option} ${own}` : option,
    [CONFIG_VARIABLE]: JSON.stringify(config),
  };
  const replacesOptions = /\bNODE_OPTIONS=/.test(commandText) && process.platform !== 'win32';
  if (!replacesOptions || !config.folder) return environment;
  return { ...environment, PATH: writeNodeShim(config.folder, option) + delimiter + PATH };
}

/**
 * A script such as `NODE_OPTIONS=--no-warnings jest` drops our option. So a `node` is put first on
 * the path, which adds the option again and then runs the next `node` there. Returns its folder.
 */
function writeNodeShim(parent: string, option: string): string {
  const folder = join(parent, 'bin');
  const script = `#!/bin/sh
option=${quoted(option)}
case "$NODE_OPTIONS" in
  *"$option"*) ;;
  *) export NODE_OPTIONS="$option $NODE_OPTIONS" ;;
esac
set -f
IFS=:
for folder in $PATH; do
  case "$folder" in */whereami-run-*/bin) continue ;; esac
  if [ -f "$folder/node" ] && [ -x "$folder/node" ]; then exec "$folder/node" "$@"; fi
done
exec ${quoted(process.execPath)} "$@"
`;
  mkdirSync(folder);
  writeFileSync(join(folder, 'node'), script, { mode: 0o755 });
  return folder;
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
