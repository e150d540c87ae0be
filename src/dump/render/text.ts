// Renders a trace for a person to read: its message, its frames with their source, and its causes.
import type { Colorize } from '../../print/colorize.js';
import { displayPath } from '../../print/paths.js';
import { escapeControls, escapeLine } from '../../print/text.js';

import { renderExcerpt } from './excerpt.js';
import type { ResolvedFrame, ResolvedTrace } from '../map/resolution.js';
import type { FramePlace } from '../trace.js';
import { EVALUATED, shownResolution } from './shown-resolution.js';

export interface RenderOptions {
  /** How many source lines to show before the line of each frame, and after it by default. */
  readonly context: number;
  readonly linesAfter?: number;
  /** Show the frames of the runtime and of libraries too. It is missing where no flag can ask for that. */
  readonly all?: boolean;
  readonly width: number;
  readonly paint: Colorize;
}

const TRACE_INDENT = '  ';

/** Returns the lines to print. `title` goes in front of the message, as `caused by: ` does. */
export function renderTrace(
  { message, frames, cause, errors = [], note }: ResolvedTrace,
  options: RenderOptions,
  title = '',
): string[] {
  const { paint } = options;
  const shown = frames.map(({ generated, ...resolution }) => ({
    ...shownResolution(generated, resolution),
    generated,
  }));
  const isSinglePosition = message === null && frames.length === 1 && !cause && errors.length === 0;
  if (isSinglePosition && title === '') return renderFrames(shown, options);
  const inner = { ...options, width: options.width - TRACE_INDENT.length };
  const heading = escapeControls(message ?? '(no message)')
    .split('\n')
    .map((line) => paint('name', paint('failure', line)));
  const body = [
    ...renderFrames(shown, inner),
    ...(note === undefined ? [] : [paint('faint', note)]),
    ...errors.flatMap((member, index) =>
      renderTrace(member, inner, `error ${index + 1} of ${errors.length}: `),
    ),
    ...(cause ? renderTrace(cause, inner, 'caused by: ') : []),
  ];
  return [
    (title && paint('warning', title)) + heading[0]!,
    ...heading.slice(1),
    ...body.map((line) => TRACE_INDENT + line),
  ];
}

function renderFrames(frames: readonly ResolvedFrame[], options: RenderOptions): string[] {
  // If no frame is the application's own, folding would hide the whole trace.
  const folds = !options.all && frames.some(({ external }) => !external);
  const alreadyShown = new Set<string>();
  const lines: string[] = [];
  for (let index = 0; index < frames.length;) {
    const start = index++;
    if (folds && frames[start]!.external) {
      while (frames[index]?.external) index++;
      lines.push(options.paint('faint', foldedFramesSummary(frames.slice(start, index), options)));
    } else lines.push(...renderFrame(frames[start]!, options, alreadyShown));
  }
  return lines;
}

function foldedFramesSummary(frames: readonly ResolvedFrame[], { all }: RenderOptions): string {
  const kinds = [...new Set(frames.map(({ external }) => external))].join(' and ');
  const isOne = frames.length === 1;
  const hint = all === undefined ? '' : ` (--all shows ${isOne ? 'it' : 'them'})`;
  return `… ${frames.length} ${kinds} ${isOne ? 'frame' : 'frames'}${hint}`;
}

/** `alreadyShown` holds this trace's notes and excerpts so far, so that a recursion shows each once. */
function renderFrame(
  frame: ResolvedFrame,
  { all, context, linesAfter = context, width, paint }: RenderOptions,
  alreadyShown: Set<string>,
): string[] {
  const { generated, original, source, external, reason, warning } = frame;
  const isNew = (key: string): boolean => {
    if (alreadyShown.has(key)) return false;
    alreadyShown.add(key);
    return true;
  };
  const place = formatFramePlace(original ?? generated);
  const lines = [frameHeading(frame, place, paint)];
  const notes: string[] = [];
  // The heading of these frames already says why they have no original function or place.
  const isExplained = generated.unplaced || reason === EVALUATED;
  if (reason && external !== 'runtime' && !isExplained)
    notes.push(`${original ? 'note' : 'not mapped'}: ${reason}`);
  const newNotes = notes.filter((note) => isNew(`${generated.file} ${note}`));
  // Each doubtful place is marked, since a frame without a mark would look certain.
  if (warning && isNew(`${place} warning: ${warning}`))
    newNotes.push(`warning: ${isNew(`${generated.file} ${warning}`) ? warning : 'as above'}`);
  for (const note of newNotes) {
    lines.push(
      ...wrapWords(escapeLine(note), width - TRACE_INDENT.length).map(
        (line) => TRACE_INDENT + paint('warning', line),
      ),
    );
  }
  if (source && (!external || all) && isNew(place)) {
    const position = { line: original!.line!, column: original!.column ?? 1 };
    const room = width - TRACE_INDENT.length;
    const excerpt = renderExcerpt(source, position, [context, linesAfter], room, paint);
    lines.push(...excerpt.map((line) => TRACE_INDENT + line));
  }
  return [...lines, ...(frame.details ?? []).map((line) => TRACE_INDENT.repeat(2) + line)];
}

/** `at name (place)`, or `at name (evaluated code, 3:12), created at creator (place)`. */
function frameHeading(
  { generated, original, evaluated }: ResolvedFrame,
  place: string,
  paint: Colorize,
): string {
  const call = (name: string, where: string): string =>
    `${paint('name', escapeLine(name))}${where && ` (${paint('place', where)})`}`;
  const at = paint('faint', 'at');
  const printedName = generated.function ?? '<anonymous>';
  if (!evaluated) {
    const isMappedByTool = original?.function === null && generated.printedOriginal;
    const name = original && !isMappedByTool ? (original.function ?? '<unknown>') : printedName;
    return `${at} ${call(name, place)}`;
  }
  const position = evaluated.line === null ? '' : `, ${evaluated.line}:${evaluated.column}`;
  const own = `${at} ${call(printedName, `evaluated code${position}`)}`;
  if (place === '') return own;
  const creator = evaluated.createdBy ? call(evaluated.createdBy, place) : paint('place', place);
  return `${own}${paint('faint', ', created at')} ${creator}`;
}

function formatFramePlace({ file, line, column }: FramePlace): string {
  return escapeLine(
    [file && displayPath(file), line, column].filter((part) => part !== null).join(':'),
  );
}

function wrapWords(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
