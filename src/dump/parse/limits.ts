/** The most characters of one line, CSV row or JSON record that are held in memory and searched. */
export const MAXIMUM_LINE_LENGTH = 1024 * 1024;
/** How many levels of strings inside strings are searched for frames. */
export const MAXIMUM_STRING_DEPTH = 8;
/** How many levels of objects and arrays in a JSON record are read. */
export const MAXIMUM_JSON_DEPTH = 100;
/** An error that is nested deeper than this becomes a trace of its own. */
export const MAXIMUM_NESTED_ERRORS = 50;
