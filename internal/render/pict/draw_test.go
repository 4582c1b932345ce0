package pict

import (
	"bytes"
	"image"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/forkconv/forkconv/internal/render/quickdraw"
	"github.com/forkconv/forkconv/internal/render/text/typeface"
)

var (
	paintAll = do(opRect+1, -99, -99, 99, 99)
	red      = do(opRGBFgColor, 0xFFFF, 0, 0)
	blue     = do(opRGBFgColor, 0, 0, 0xFFFF)
	// ell is a region of 4 by 4 pixels without its top right quarter.
	ell     = words(36, 0, 0, 4, 4, 0, 0, 2, 0x7FFF, 2, 2, 4, 0x7FFF, 4, 0, 4, 0x7FFF, 0x7FFF)
	upright = [6]int{1, 0, 0, 1, 0, 0}
	redBlue = []byte{255, 0, 0, 0, 0, 255}
)

func redBluePNG() []byte {
	var b bytes.Buffer
	if err := png.Encode(&b, &image.NRGBA{Pix: []byte{255, 0, 0, 255, 0, 0, 255, 255}, Stride: 8, Rect: image.Rect(0, 0, 2, 1)}); err != nil {
		panic(err)
	}
	return b.Bytes()
}

var drawings = []struct {
	name string
	data []byte
	want string
}{
	{"version 1", slices.Concat(words(0, 5, 5, 6, 8, 0x1101), []byte{0x31}, words(5, 6, 6, 7), []byte{0xFF}), ".#."},
	{"extended", picture(1, 1, do(opHeader, -2, 0, 216, 0, 216, 0, 0, 0, 1, 3, 0, 0), do(opRect+1, 0, 2, 1, 3)), "..#"},
	{"frame", picture(6, 3, do(opPnSize, 1, 2), do(opRect, 0, 0, 3, 6)), "###### ##..## ######"},
	{"no pen", picture(2, 1, do(opPnSize, 0, 0), do(opRect, 0, 0, 1, 2), do(opLine, 0, 0, 0, 1)), ".."},
	{"oval", picture(5, 5, do(opOval, 0, 0, 5, 5)), ".###. #...# #...# #...# .###."},
	{"round rect", picture(6, 4, do(opOvSize, 4, 4), do(opRoundRect+1, 0, 0, 4, 6)), ".####. ###### ###### .####."},
	{"arc", picture(4, 4, do(opArc+1, 0, 0, 4, 4, 0, 90)), "..#. ..## .... ...."},
	{"reflex arc", picture(4, 4, do(opArc+1, 0, 0, 4, 4, 0, -270)), ".#.. ##.. #### .##."},
	{"lines", picture(4, 3, do(opLine, 0, 0, 1, 3), do(opShortFrom, 0xFF01)), "##.. ..## ..#."},
	{"steep line", picture(3, 4, do(opPnSize, 1, 2), do(opLine, 3, 0, 0, 1)), ".## .## ##. ##."},
	{"polygon", picture(4, 2, do(opPoly+1, 22, 0, 0, 2, 4, 0, 0, 2, 4, 2, 0)), "#... ###."},
	{"open polygon", picture(3, 3, do(opPoly, 22, 0, 0, 2, 2, 0, 0, 0, 2, 2, 2)), "### ..# ..#"},
	{"region", picture(4, 4, append(do(opRegion+1), ell...)), "##.. ##.. #### ####"},
	{"framed region", picture(4, 3, do(opRegion, 10, 0, 0, 3, 4)), "#### #..# ####"},
	{"clip", picture(4, 4, append(do(opClip), ell...), red, paintAll), "rr.. rr.. rrrr rrrr"},
	{"origin", picture(3, 1, do(opOrigin, 10, 20), do(opRect+1, 20, 11, 21, 12)), ".#."},
	{"pattern", picture(3, 2, red, do(opRGBBkColor, 0, 0, 0xFFFF), do(opFillPat, 0xAA55, 0, 0, 0), do(opRect+4, 0, 0, 2, 3)), "rbr brb"},
	{"pixel pattern", picture(3, 1, red, slices.Concat(do(opPnPixPat, 1, 0, 0, 0, 0), pixMap(2, 2, 1, 8, 0, 1), redAndBlue, []byte{2, 1}), paintAll), "brb"},
	{"erase and invert", picture(3, 1, paintAll, do(opRect+2, 0, 0, 1, 1), do(opRect+3, 0, 0, 1, 2)), "#.#"},
	{"same shape", picture(2, 1, do(opRect+1, 0, 0, 1, 1), red, do(opRect+sameShape+1)), "r."},
	{"hilite", picture(2, 1, do(opRect+1, 0, 0, 1, 1), do(opHiliteMode), do(opRect+3, 0, 0, 1, 2)), "#h"},
	{"add", picture(1, 1, red, paintAll, blue, do(opPnMode, int(modeAddOver)), paintAll), "m"},
	{"for printers only", picture(1, 1, do(opPnMode, int(modeHidden)), paintAll), "."},
	{"bitmap or", picture(4, 1, red, paintAll, blue, do(opBitsRect, 2, 0, 0, 1, 4, 0, 0, 1, 4, 0, 0, 1, 4, int(modeOr), 0x6000)), "rbbr"},
	{"enlarged", picture(4, 2, do(opBitsRect, 2, 0, 0, 1, 2, 0, 0, 1, 2, 0, 0, 2, 4, 0, 0x8000)), "##.. ##.."},
	{"reduced", picture(2, 1, do(opBitsRect, 2, 0, 0, 1, 4, 0, 0, 1, 4, 0, 0, 1, 2, 0, 0xE000)), "#+"},
	{"masked", picture(4, 4, slices.Concat(do(opBitsRgn, 2, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 4, 4, 0), ell, words(0x8000))), "##.. ##.. #### ####"},
	{"packed", picture(4, 1, slices.Concat(do(opPackBitsRect), pixMap(8, 4, 1, 4, 0, 1), redAndBlue, words(0, 0, 1, 4, 0, 0, 1, 4, 0), []byte{4, 0, 0x11, 0xFA, 0x21})), "rrbr"},
	{"long count on a short row", picture(4, 1, slices.Concat(do(opPackBitsRect, 8, 0, 0, 1, 4, 0, 0, 1, 4, 0, 0, 1, 4, 0), []byte{0, 2, 0xF9, 0xA0})), "#.#."},
	{"16 bits", picture(4, 1, direct(16, quickdraw.PackWords, 3, 6, 0xFE, 0x7C, 0, 0, 0, 0x1F)), "rrrb"},
	{"32 bits", picture(4, 1, direct(32, quickdraw.PackNone, 3, bytes.Repeat([]byte{9, 255, 0, 0}, 4)...)), "rrrr"},
	{"24 bits", picture(4, 1, direct(32, quickdraw.PackDropPad, 3, bytes.Repeat(redBlue, 2)...)), "rbrb"},
	{"planes", picture(4, 1, direct(32, quickdraw.PackPlanes, 3, 6, 0xFE, 255, 0xF9, 0, 0, 255)), "rrrb"},
	{"planes with alpha", picture(4, 1, direct(32, quickdraw.PackPlanes, 4, 6, 0xFD, 9, 0xFD, 255, 0xF9, 0)), "rrrr"},
	{"bands without their notices", picture(2, 2,
		embedded("png ", upright, redBluePNG()), do(opPnSize, 0xAE, len(paintAll)), paintAll,
		embedded("raw ", [6]int{1, 0, 0, 1, 0, 1}, redBlue),
		append(do(opBitsRect, 10, 0, 0, 44, 69, 0, 0, 44, 69, 0, 0, 2, 2, 0), make([]byte, 440)...),
		text(-3, 4, "QuickTime\xAA and a")), "rb rb"},
	{"mirrored image", picture(2, 1, embedded("raw ", [6]int{-1, 0, 0, 1, 2, 0}, redBlue)), "br"},
	{"turned image", picture(1, 2, embedded("raw ", [6]int{0, 1, -1, 0, 1, 0}, redBlue)), "r b"},
	{"symbol", picture(4, 2, text(0, 2, "\x12")), ".### ..##"},
}

func TestDrawings(t *testing.T) {
	for _, d := range drawings {
		t.Run(d.name, func(t *testing.T) {
			if got := mustDraw(t, d.data); got != d.want {
				t.Errorf("got  %s\nwant %s", got, d.want)
			}
		})
	}
}

func TestTextStyles(t *testing.T) {
	seen := map[string]typeface.Style{}
	for _, s := range []typeface.Style{0, typeface.Bold, typeface.Italic, typeface.Underline, typeface.Outline, typeface.Shadow, typeface.Condensed, typeface.Extended} {
		got := mustDraw(t, picture(60, 20, do(opTxFont, 3), do(opTxFace, int(s)<<8), text(4, 14, "Hill")))
		if other, ok := seen[got]; ok {
			t.Errorf("style %d looks like style %d", s, other)
		}
		seen[got] = s
		rows := strings.Fields(got)
		if strings.Trim(rows[0]+rows[19]+rows[10][45:], ".") != "" || strings.Trim(rows[10], ".") == "" {
			t.Errorf("style %d is out of place:\n%s", s, strings.Join(rows, "\n"))
		}
	}
}

func TestOutlinedTextShowsOnBlack(t *testing.T) {
	got := mustDraw(t, picture(30, 30, paintAll, do(opTxSize, 24), do(opTxFace, int(typeface.Outline)<<8), text(4, 24, "H")))
	if !strings.Contains(got, ".") {
		t.Error("the inside of the letter is not white")
	}
}

func TestSignsHaveStandIns(t *testing.T) {
	for font, signs := range map[int]repertoire{13: dingbats, 23: greekAndMath} {
		for code := range byte(255) {
			if _, known := signs.char(code); !known {
				continue
			}
			if got := mustDraw(t, picture(20, 20, do(opTxFont, font), text(4, 14, string([]byte{code})))); strings.Trim(got, ". ") == "" {
				t.Errorf("character $%02X of font %d is blank", code, font)
			}
		}
	}
}

func TestTextIsNarrowedForTheNextRun(t *testing.T) {
	width := func(after []byte) int {
		rows := strings.Fields(mustDraw(t, picture(80, 16, do(opTxFont, 3), text(0, 12, "HHHHHH"), after)))
		return len(strings.TrimRight(rows[5], "."))
	}
	natural := width(nil)
	if got := width(append(do(opDHText), byte(natural-4), 1, ' ')); got > natural-4 {
		t.Errorf("%d pixels wide, where the next run starts at %d", got, natural-4)
	}
}
