// Colours ABC. It only tells the kinds of text apart: the compiler says what is wrong.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { Tag } from "@lezer/highlight";

/** Each has the CSS class `abc-` and its name. */
const KINDS = ["remark", "field", "value", "title", "directive", "setting", "bar", "chord", "sign", "length"] as const;
type Kind = (typeof KINDS)[number];
type Rule = [RegExp, Kind | null];

/** The rules for the rest of a line, by how it starts. The first that matches wins. */
const RULES = {
  music: [
    [/^\[[A-Za-z]:[^\]]*\]?/, "field"],
    [/^"[^"]*"?/, "chord"],
    [/^(![^!\s|]*!|\{[^}]*\}|\(\d(:\d?)*|[~.()H-Wh-w-])/, "sign"],
    [/^(:*\[?\|+\]?:*|::+|\[(?=\d))(\d[\d,-]*)?/, "bar"],
    [/^[\d/<>]+/, "length"],
    [/^[A-Ga-g^_=,' ]+/, null],
  ],
  directive: [
    [/^[\w#-]+(?=\s*=)/, "setting"],
    [/^[^\s%=]+/, "value"],
  ],
  title: [[/^(\\%|[^%])+/, "title"]],
  field: [[/^(\\%|[^%])+/, "value"]],
} satisfies Record<string, Rule[]>;

interface State {
  line: keyof typeof RULES;
}

function token(stream: StringStream, state: State): Kind | null {
  if (stream.sol()) {
    if (stream.match(/^\s*%%(fife\s+\S*|\S*)/)) {
      state.line = "directive";
      return "directive";
    }
    if (stream.match(/^\s*[A-Za-z+]:(?![|:])/)) {
      state.line = stream.current().endsWith("T:") ? "title" : "field";
      return "field";
    }
    state.line = "music";
  }
  if (stream.match(/^%.*/)) {
    return "remark";
  }
  const rules: Rule[] = RULES[state.line];
  const rule = rules.find(([pattern]) => stream.match(pattern));
  if (!rule) {
    stream.next();
  }
  return rule?.[1] ?? null;
}

const TAGS = KINDS.map((kind) => [kind, Tag.define()] as const);

export const abcLanguage = [
  StreamLanguage.define<State>({
    name: "abc",
    startState: () => ({ line: "music" }),
    token,
    tokenTable: Object.fromEntries(TAGS),
    languageData: { commentTokens: { line: "%" } },
  }),
  syntaxHighlighting(HighlightStyle.define(TAGS.map(([kind, tag]) => ({ tag, class: `abc-${kind}` })))),
];
