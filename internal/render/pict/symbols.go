package pict

import "golang.org/x/image/vector"

// A symbol stands in for a character of Apple's fonts that the Go fonts lack.
// Its rows of dots end at the baseline.
type symbol []string

// symbolDot is the side of a dot in ems: one pixel at 12 points.
const symbolDot = 1.0 / 12

var fruit = symbol{
	".....#..",
	"....#...",
	".##..##.",
	"########",
	"########",
	"########",
	"########",
	".######.",
	"..#..#..",
}

// The system font has these where others have control characters.
var symbols = [...]symbol{
	0x11: { // the command key
		".##...##.",
		"#..#.#..#",
		"#..#.#..#",
		".#######.",
		"...#.#...",
		".#######.",
		"#..#.#..#",
		"#..#.#..#",
		".##...##.",
	},
	0x12: {
		".......##",
		"......##.",
		".....##..",
		"##..##...",
		".####....",
		"..##.....",
	},
	0x13: {
		"...#...",
		"..###..",
		".#####.",
		"#######",
		".#####.",
		"..###..",
		"...#...",
	},
}

// symbolFor returns the symbol that stands in for char, or nil.
func symbolFor(char rune) symbol {
	switch {
	case char == 0x14, char == '\uF8FF':
		return fruit
	case int(char) < len(symbols):
		return symbols[char]
	}
	return nil
}

// advance is in ems, and includes a dot of space.
func (s symbol) advance() float64 { return float64(len(s[0])+1) * symbolDot }

// trace adds the dots, for an origin at x, y and an em of that many pixels.
func (s symbol) trace(path *vector.Rasterizer, x, y, em float64) {
	side := float32(em * symbolDot)
	for row, dots := range s {
		for column, dot := range dots {
			if dot != '#' {
				continue
			}
			left, top := float32(x)+side*float32(column), float32(y)+side*float32(row-len(s))
			path.MoveTo(left, top)
			path.LineTo(left+side, top)
			path.LineTo(left+side, top+side)
			path.LineTo(left, top+side)
			path.ClosePath()
		}
	}
}

// A repertoire gives the characters of a font that has an encoding of its own,
// as far as they can be shown.
type repertoire []struct {
	first byte // the code of the first of the characters
	chars string
}

func (r repertoire) char(code byte) (rune, bool) {
	for _, run := range r {
		next := run.first
		for _, char := range run.chars {
			if next == code {
				return char, true
			}
			next++
		}
	}
	return 0, false
}

var (
	greekAndMath = repertoire{
		{'!', "!"}, {'#', "#"}, {'%', "%&"}, {'(', "()*+,−./0123456789:;<=>?"},
		{'A', "ΑΒΧΔΕΦΓΗΙθΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ["}, {']', "]"}, {'_', "_"},
		{'a', "αβχδεφγηιφκλμνοπθρστυ"}, {'w', "ωξψζ{|}~"},
		{0xA2, "′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×"}, {0xB6, "∂•÷≠≡≈…"}, {0xC7, "∩"}, {0xD2, "®©™∏√·¬"},
		{0xE0, "◊"}, {0xE2, "®©™∑"}, {0xF0, "\uF8FF"}, {0xF2, "∫"},
	}
	// The shaded boxes and the arrows are shown as plain ones.
	dingbats = repertoire{
		{'3', "\x12\x12××××"}, {'l', "●○■□□□□▲▼\x13\x13"}, {0xA8, "♣♦♥♠"}, {0xD4, "→→↔↕"}, {0xDC, "→→→→→→►►►"},
	}
)
