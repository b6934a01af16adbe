import { Pattern } from "../../../storage/patterns/pattern.ts";
import { PatternError } from "../../../storage/patterns/pattern-parser.ts";
import { characterCount, sliceCharacters } from "../../../storage/values/characters.ts";
import { fold } from "../../source/fold.ts";
import { defineFunction } from "./function.ts";

export const textFunctions = [
  defineFunction({
    syntax: `$CHKPAT(pattern)
* is any run, + any character, @ a letter, # a digit; a comma parts alternatives;
(A,B) is a group, (A-F) a range, /2-4(...) a repeat; !c is c itself, and =C1 an EBCDIC byte.`,
    summary: "Says what is wrong with a LIKE pattern; '' if nothing is.",
    required: ["string"],
    optional: [],
    returns: "string",
    evaluate(_, text) {
      try {
        new Pattern(text);
        return "";
      } catch (error) {
        if (error instanceof PatternError) return error.message;
        throw error;
      }
    },
  }),
  defineFunction({
    syntax: "$INDEX(text, part)",
    aliases: ["$SCAN"],
    summary: "Where the part first stands in the text; 0 if nowhere.",
    required: ["string", "string"],
    optional: [],
    returns: "number",
    evaluate(_, text, part) {
      const at = part === "" ? -1 : text.indexOf(part);
      return at < 0 ? 0 : characterCount(text.slice(0, at)) + 1;
    },
  }),
  defineFunction({
    syntax: "$LEN(text)",
    summary: "Length of the text.",
    required: ["string"],
    optional: [],
    returns: "number",
    evaluate: (_, text) => characterCount(text),
  }),
  defineFunction({
    syntax: "$SUBSTR(text, position[, length])",
    summary: "Part of the text. Positions count from 1.",
    required: ["string", "number"],
    optional: ["number"],
    returns: "string",
    evaluate(_, text, position, length = text.length) {
      const start = Math.max(1, Math.round(position)) - 1;
      return sliceCharacters(text, start, start + Math.max(0, Math.round(length)));
    },
  }),
  defineFunction({
    syntax: "$UPCASE(text)",
    summary: "The text in upper case.",
    required: ["string"],
    optional: [],
    returns: "string",
    evaluate: (_, text) => fold(text),
  }),
];
