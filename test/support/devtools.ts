// Reads a trace file with the engine of DevTools' Performance panel.
import { Handlers, TraceModel } from '@paulirish/trace_engine';

/** The entries that the panel draws, by their start. The engine leaves out any that doesn't nest. */
export async function chartOf(text) {
  const model = TraceModel.Model.createWithAllHandlers();
  await model.parse(JSON.parse(text));
  const entries = [];
  const visit = ({ entry, parent, children }) => {
    const { name, args, ts, dur = 0, tid } = entry;
    entries.push({
      name,
      args,
      ts,
      milliseconds: dur / 1000,
      track: tid,
      parent: parent?.entry.name,
    });
    children.forEach(visit);
  };
  for (const { tree } of Handlers.Threads.threadsInTrace(model.parsedTrace().data))
    tree.roots.forEach(visit);
  return entries.sort((a, b) => a.ts - b.ts);
}
