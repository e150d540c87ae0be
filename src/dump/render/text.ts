import type { Colorize } from '../../print/colorize.js';
import { displayPath } from '../../print/paths.js';
import { escapeControls, escapeLine } from '../../print/text.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { renderExcerpt } from './excerpt.js';
import type { Resolution } from '../map/resolution.js';
import type { FramePlace, Trace } from '../trace.js';

export type ResolvedFrame = Resolution & { readonly generated: TextFrame };

export interface RenderOptions {
  /** Source lines before and after a frame's own. */
  readonly context: number;
  /** Show the frames of the runtime and of libraries too. */
  readonly all: boolean;
  readonly width: number;
  readonly paint: Colorize;
}

const TRACE_INDENT = '  ';

export function renderTrace(
  { message, frames, cause, errors = [] }: Trace<ResolvedFrame>,
  view: RenderOptions,
  title = '',
): string[] {
  const { paint } = view;
  const inner = { ...view, width: view.width - TRACE_INDENT.length };
  const heading = escapeControls(message ?? '(no message)')
    .split('\n')
    .map((line) => paint('name', paint('failure', line)));
  const body = [
    ...renderFrames(frames, inner),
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

function renderFrames(frames: readonly ResolvedFrame[], view: RenderOptions): string[] {
  // A trace with no frame of the application would fold into nothing.
  const folds = !view.all && frames.some(({ external: foreign }) => !foreign);
  const said = new Set<unknown>();
  const lines: string[] = [];
  for (let index = 0; index < frames.length;) {
    const start = index++;
    if (folds && frames[start]!.external) {
      while (frames[index]?.external) index++;
      lines.push(view.paint('faint', foldedFramesSummary(frames.slice(start, index))));
    } else lines.push(...renderFrame(frames[start]!, view, said));
  }
  return lines;
}

function foldedFramesSummary(frames: readonly ResolvedFrame[]): string {
  const kinds = [...new Set(frames.map(({ external: foreign }) => foreign))].join(' and ');
  const isOne = frames.length === 1;
  return `… ${frames.length} ${kinds} ${isOne ? 'frame' : 'frames'} (--all shows ${isOne ? 'it' : 'them'})`;
}

/** `said` holds the notes and excerpts of this trace so far, since a recursion would repeat them. */
function renderFrame(
  frame: ResolvedFrame,
  { context, width, paint }: RenderOptions,
  said: Set<unknown>,
): string[] {
  const { generated, original, source, external: foreign, reason, warning } = frame;
  const isNew = (key: string): boolean => !said.has(key) && Boolean(said.add(key));
  const name = escapeLine(
    (original ? (original.function ?? '<unknown>') : generated.function) ?? '<anonymous>',
  );
  const place = formatFramePlace(original ?? generated);
  const lines = [
    `${paint('faint', 'at')} ${paint('name', name)}${place && ` (${paint('place', place)})`}`,
  ];
  const notes = [
    foreign === 'runtime' ? undefined : reason && `${original ? 'note' : 'not mapped'}: ${reason}`,
    warning && `warning: ${warning}`,
  ];
  for (const note of notes) {
    if (!note || !isNew(`${generated.file} ${note}`)) continue;
    lines.push(
      ...wrapWords(escapeLine(note), width - TRACE_INDENT.length).map(
        (line) => TRACE_INDENT + paint('warning', line),
      ),
    );
  }
  if (!source || foreign || !isNew(place)) return lines;
  const position = { line: original!.line!, column: original!.column ?? 1 };
  return [
    ...lines,
    ...renderExcerpt(source, position, context, width - TRACE_INDENT.length, paint).map(
      (line) => TRACE_INDENT + line,
    ),
  ];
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
