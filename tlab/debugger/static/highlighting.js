// Colours one line of assembly or of source.
//
// A regular expression splits the line into tokens. Each string, comment, number and known word
// becomes a <span>, whose class style.css gives a colour. This is only for the eye: it knows no
// grammar, and nothing of the lines around this one.

import { element } from "./dom.js";

const LONGEST_COLOURED = 2000; // characters in a line
const KEYWORD = /^(int|double|char|void|if|else|while|for|do|return|break|continue)$/;

// Assembly and source differ only in how a comment is written.
function tokenPattern(comment) {
  const string = String.raw`"(?:\\.|[^"\\])*"?`;
  const number = String.raw`[-+]?\.?\d[\w.]*`;
  const word = String.raw`[A-Za-z_][\w.']*`;
  return new RegExp(String.raw`(${string})|(${comment})|(${number})|(${word})|\s+|.`, "g");
}

const ASSEMBLY_TOKEN = tokenPattern("(?://|[#;]).*");
const SOURCE_TOKEN = tokenPattern("//.*|/\\*.*?(?:\\*/|$)");

// The strings and elements that show a line in colour. The keys of `help` are the mnemonics.
export function highlight(line, isSource, help) {
  if (line.length > LONGEST_COLOURED) return [line];
  const matches = [...line.matchAll(isSource ? SOURCE_TOKEN : ASSEMBLY_TOKEN)];
  return matches.map((match) => {
    const [token] = match;
    const kind = kindOf(match, isSource, help);
    return kind ? element("span", { class: kind }, token) : token;
  });
}

// A token's class in style.css, or "" if it has no colour.
function kindOf(match, isSource, help) {
  const [, string, comment, number, word] = match;
  if (string) return "string";
  if (comment) return "comment";
  if (number) return "number";
  if (!word) return "";
  if (isSource) return KEYWORD.test(word) ? "keyword" : "";
  const isBeforeColon = /^\s*:/.test(match.input.slice(match.index + word.length));
  if (isBeforeColon) return "label";
  const isMnemonic = Object.hasOwn(help, word.toLowerCase()) || /^call_ext$/i.test(word);
  return isMnemonic ? "mnemonic" : "label";
}
