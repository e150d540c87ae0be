// The keys of the shared state that the command reads once the program has ended.

/** Claimed by the first Node process that the command reaches. */
export const STARTED = 'started';

/** Followed by a digest, it holds the heading of an error that `--caught` has shown. */
export const CAUGHT = 'caught-';
/** Claimed if some throws were not looked at, so that the counts of caught errors are too low. */
export const SKIPPED_THROWS = 'skipped-throws';

export const counterOf = (key: string): string => `count-${key}`;

/** Holds the file that the `--at` with this index names. Its counter is that of the line's runs. */
export const targetKey = (index: number): string => `at-${index}`;
/** Claimed once a breakpoint stands on that line. */
export const placedKey = (index: number): string => `placed-${index}`;
/** Claimed once a message has said why that `--at` prints nothing. */
export const refusalKey = (index: number): string => `refused-${index}`;
