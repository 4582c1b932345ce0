package dcmp

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"sync"
)

// A bitStream reads from the high bit down. Past its end it gives zeros.
type bitStream struct {
	src []byte
	pos uint64
}

// peek returns at least the next 57 bits, at the top of the result.
func (b *bitStream) peek() uint64 {
	rest := b.src[min(b.pos/8, uint64(len(b.src))):]
	if len(rest) < 8 {
		var padded [8]byte
		copy(padded[:], rest)
		rest = padded[:]
	}
	return binary.BigEndian.Uint64(rest) << (b.pos % 8)
}

func (b *bitStream) read(n int) int {
	v := b.peek() >> (64 - n)
	b.pos += uint64(n)
	return int(v)
}

func (b *bitStream) overrun() bool { return b.pos > 8*uint64(len(b.src)) }

// A bracket is a range of numbers: a prefix, then extra bits to add to first.
type bracket struct {
	prefix           uint16
	prefixBits       uint8
	extraBits, first int
}

// A numberCode finds the bracket from the next longestPrefix bits.
type numberCode struct {
	brackets []bracket
	index    [1 << longestPrefix]uint8
}

const longestPrefix = 10

func newNumberCode(brackets []bracket) *numberCode {
	c := &numberCode{brackets: brackets}
	for i, b := range brackets {
		free := longestPrefix - b.prefixBits
		for rest := range uint16(1) << free {
			c.index[b.prefix<<free|rest] = uint8(i)
		}
	}
	return c
}

func (b *bitStream) number(c *numberCode) int {
	next := b.peek()
	found := &c.brackets[c.index[next>>(64-longestPrefix)]]
	b.pos += uint64(found.prefixBits) + uint64(found.extraBits)
	return found.first + int(next<<found.prefixBits>>(64-found.extraBits))
}

var (
	literalLengthCode = sync.OnceValue(func() *numberCode {
		return newNumberCode([]bracket{
			{0b0, 1, 0, 1},
			{0b10, 2, 1, 2},
			{0b110, 3, 2, 4},
			{0b1110, 4, 3, 8},
			{0b11110, 5, 4, 16},
			{0b11111, 5, 5, 32},
		})
	})
	copyLengthCode = sync.OnceValue(func() *numberCode {
		return newNumberCode([]bracket{
			{0b0, 1, 1, 0},
			{0b100, 3, 0, 2},
			{0b101, 3, 1, 3},
			{0b1100, 4, 1, 5},
			{0b1101, 4, 2, 7},
			{0b1110, 4, 3, 11},
			{0b11110, 5, 3, 19},
			{0b111110, 6, 5, 27},
			{0b1111110, 7, 6, 59},
			{0b11111110, 8, 7, 123},
			{0b111111110, 9, 8, 251},
			{0b1111111110, 10, 9, 507},
			{0b1111111111, 10, 10, 1019},
		})
	})
)

// scaleLimits holds, for each scale of the distance code but the last, the
// longest output that it serves.
var scaleLimits = [...]int{10, 20, 40, 80, 160, 672, 1000, 2688, 5376, 10752, 21504, 43008, 70000, 172032}

// distance reads how far back a copy starts. The code has three brackets: of
// 1<<scale distances, of four times as many, and of the rest of the output.
func (b *bitStream) distance(scale, written int) int {
	if b.read(1) == 0 {
		return 1 + b.read(scale)
	}
	if b.read(1) == 0 {
		return 1 + 1<<scale + b.read(scale+2)
	}
	near := 5 << scale
	width := min(bits.Len(uint(max(written-near-1, 1))), scale+4)
	// Apple's code has 1644 in place of 1664 for one bound, and the data follows it.
	if written > 1644 && written <= 1664 {
		width++
	}
	return 1 + near + b.read(width)
}

// decodeBits is decompressor 3, a kind of LZ77.
func decodeBits(dst, src []byte, h Header) ([]byte, error) {
	const shortestCopy, longestLiteral = 2, 63
	b, copyLengths, literalLengths := bitStream{src: src}, copyLengthCode(), literalLengthCode()
	// After a literal that could have been longer, only a copy makes sense, so
	// the code for "literal" is given to the copy lengths.
	mustCopy, scale := false, 0
	for int64(len(dst)) < h.Size {
		length := b.number(copyLengths)
		if length == 0 && !mustCopy {
			length = b.number(literalLengths)
			for range length {
				c := byte(b.read(8))
				if b.overrun() {
					return dst, errShort
				}
				dst = append(dst, c)
			}
			mustCopy = length < longestLiteral
			continue
		}
		if length += shortestCopy; mustCopy {
			length, mustCopy = length+1, false
		}
		for scale < len(scaleLimits) && len(dst) > scaleLimits[scale] {
			scale++
		}
		from := len(dst) - b.distance(scale, len(dst))
		if b.overrun() {
			return dst, errShort
		}
		if from < 0 {
			return dst, fmt.Errorf("%w: a copy from before the start", ErrCorrupt)
		}
		// A copy may overlap its own output, which doubles what there is to copy.
		for end := len(dst) + length; len(dst) < end; {
			dst = append(dst, dst[from:min(len(dst), from+end-len(dst))]...)
		}
	}
	return dst, nil
}
