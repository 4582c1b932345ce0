package binhex

import (
	"bytes"
)

const (
	// maxForeign is how many characters outside the alphabet make a line prose, not damage.
	maxForeign = 4
	// longestLineEnd is CR LF in UTF-32.
	longestLineEnd = len("\r\x00\x00\x00\n")
)

// A line is a line of text, less what mail and editors add.
type line struct {
	chars   []byte
	size    int // of the text that was read
	foreign int // how many of chars are outside the alphabet
	spaced  bool
	stop    stop
}

// A stop is why reading a line stopped.
type stop uint8

const (
	atLineEnd stop = iota
	atMaxLine
	atProse
	atLastColon // with nothing after it on the line
	atInnerColon
)

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// isBlank also passes the rest of UTF-16 and UTF-32: zeros and byte-order marks.
func isBlank(c byte) bool {
	switch c {
	case ' ', '\t', '\v', '\f', 0x1A, 0xA0, 0, 0xFE, 0xFF:
		return true
	}
	return false
}

// readLine reads the first line of text into buf.
func readLine(buf, text []byte) line {
	l := line{chars: buf[:0]}
	if bytes.HasPrefix(text, []byte("- -")) && len(text) > 3 && text[3] != ' ' {
		l.size = 2 // PGP's escape for a leading dash
	}
	afterBlank := false
	for limit := min(len(text), maxLine); l.size < limit; {
		c, n := text[l.size], plainSize(text[l.size:], limit-l.size)
		if n > 0 {
			l.chars = append(l.chars, text[l.size:l.size+n]...)
		} else {
			c, n = l.unescape(text[l.size:])
			if !l.add(c, text[l.size+n:]) {
				l.size += n
				return l
			}
		}
		l.size += n
		if c != 0 {
			l.spaced = l.spaced || afterBlank && c != ' '
			afterBlank = c == ' ' && len(l.chars) > 0
		}
	}
	if l.size < len(text) {
		l.stop = atMaxLine
	}
	return l
}

// plainSize returns how many characters at the start of text stand for themselves.
func plainSize(text []byte, limit int) int {
	for i, c := range text[:limit] {
		if !inAlphabet[c] {
			return i
		}
		if c == '&' {
			if _, n := entity(text[i:]); n > 0 {
				return i
			}
		}
	}
	return limit
}

// add takes what unescape gave, and reports whether the line goes on.
func (l *line) add(c byte, rest []byte) bool {
	switch {
	case c == 0 || c == ' ':
	case isLineEnd(c):
		return false
	case c == ':':
		l.stop = atInnerColon
		if endsLine(rest) {
			l.stop = atLastColon
		}
		return false
	case inAlphabet[c]:
		l.chars = append(l.chars, c)
	default:
		l.chars = append(l.chars, c)
		if l.foreign++; l.foreign > maxForeign {
			l.stop = atProse
			return false
		}
	}
	return true
}

// lineEndSize measures the line end at the start of text. CR LF is one, also
// with the zeros of UTF-16 or a second CR inside it.
func lineEndSize(text []byte) int {
	if text[0] == '\r' {
		for i := 1; i < min(len(text), longestLineEnd) && (text[i] == 0 || isLineEnd(text[i])); i++ {
			if text[i] == '\n' {
				return i + 1
			}
		}
	}
	return 1
}

// endsLine reports whether text has only white space before its first line end.
func endsLine(text []byte) bool {
	for _, c := range text {
		if !isBlank(c) {
			return isLineEnd(c) || c == '<' || c == '='
		}
	}
	return true
}

// fullSize returns where the next line starts in the text that l was read from.
func (l *line) fullSize(text []byte) int {
	if l.stop == atLineEnd || l.stop == atMaxLine {
		return l.size
	}
	if i := bytes.IndexAny(text[l.size:], "\r\n"); i >= 0 {
		return l.size + i + lineEndSize(text[l.size+i:])
	}
	return len(text)
}

func (l *line) closes() bool { return l.stop == atLastColon || l.stop == atInnerColon }
