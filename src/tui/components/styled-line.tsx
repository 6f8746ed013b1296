import { Text, type TextProps } from "ink";
import { createContext, useContext, type ReactElement } from "react";
import { fit, type Line, type Style } from "../views/line.js";

const STYLES: Readonly<Record<Style, TextProps>> = {
  bold: { bold: true },
  dim: { dimColor: true },
  red: { bold: true, color: "red" },
  green: { color: "green" },
  yellow: { color: "yellow" },
  cyan: { color: "cyan" },
  bar: { inverse: true },
  mark: { inverse: true, color: "yellow" },
  element: { bold: true },
  match: { bold: true, underline: true, color: "magenta" },
};

/** Without colour, weight and reverse video remain. */
export const HasColour = createContext(false);

interface StyledLineProps {
  readonly line: Line;
  readonly width: number;
  readonly isReversed?: boolean;
}

/** All text reaches the screen through this component, which makes it safe to print. */
export function StyledLine({ line, width, isReversed = false }: StyledLineProps): ReactElement {
  const hasColour = useContext(HasColour);
  return (
    <Text wrap="truncate" inverse={isReversed}>
      {fit(line, width).map(({ text, style }, index) =>
        style === undefined || (isReversed && style === "dim") ? (
          text
        ) : (
          <Text key={index} {...STYLES[style]} {...(!hasColour && { color: undefined })}>
            {text}
          </Text>
        ),
      )}
    </Text>
  );
}

export function StyledLines({
  lines,
  width,
}: {
  readonly lines: readonly Line[];
  readonly width: number;
}): ReactElement[] {
  return lines.map((line, index) => <StyledLine key={index} line={line} width={width} />);
}
