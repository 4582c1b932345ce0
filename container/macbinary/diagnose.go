package macbinary

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/forkconv/forkconv/internal/format"
	"github.com/forkconv/forkconv/macfile"
)

const (
	grew     = "line ends were expanded to CR LF"
	shrank   = "CR LF pairs were cut to one byte"
	replaced = "CR and LF bytes were changed into each other"
	stripped = "the top bit of every byte was cleared"
)

// folderCodes starts the type and creator of a folder's start or end in MacBinary II+.
const folderCodes = "fold\xff\xff\xff"

func textModeError(how string) error {
	return fmt.Errorf("%w: MacBinary file ruined by a transfer in text mode (%s); fetch it again in binary mode", macfile.ErrCorrupt, how)
}

// conversions are what a transfer does to line ends, each with its undoing.
var conversions = [...]struct {
	how  string
	undo *strings.Replacer
}{
	{grew, strings.NewReplacer("\r\n", "\n")},
	{grew, strings.NewReplacer("\r\n", "\r")},
	{replaced, strings.NewReplacer("\n", "\r")},
	{replaced, strings.NewReplacer("\r", "\n")},
	{replaced, strings.NewReplacer("\r", "\n", "\n", "\r")},
}

// Diagnose says why a file that was once MacBinary cannot be read as that, from
// its size and its first 256 bytes or more. It returns nil for a sound header
// and for a file that shows no sign of MacBinary.
func Diagnose(head []byte, size int64) error {
	if len(head) < blockSize {
		return nil
	}
	h := (*header)(head)
	switch {
	case h[atZero] == 1 && bytes.HasPrefix(h.codes(), []byte(folderCodes)):
		return fmt.Errorf("%w: a folder in MacBinary II+", macfile.ErrUnsupported)
	case h[atZero] != 0 || h.isVerified():
		return nil
	case h.isStripped(head, size):
		return textModeError(stripped)
	}
	start := head[:min(len(head), 2*blockSize)]
	if !bytes.ContainsAny(start, "\r\n") {
		return nil
	}
	for _, c := range conversions {
		was := []byte(c.undo.Replace(string(start)))
		if len(was) < blockSize {
			continue
		}
		old := (*header)(was)
		if old.isVerified() || c.how == grew && Detect(was, size) && !Detect(head, size) {
			return textModeError(c.how)
		}
	}
	return nil
}

func (h *header) isStripped(head []byte, size int64) bool {
	const topBit = 0x80
	if !h.startsWell() || slices.Max(head) >= topBit {
		return false
	}
	restored := *h
	for _, at := range [...]int{atCreated, atModified, atWriter, atMinReader} {
		restored[at] |= topBit
	}
	if restored.hasVersionBytes() {
		return h.isSigned() || h.isShaped() && isPrintable(h.codes())
	}
	// Version I has only its date to show it, and a dead clock battery gives an
	// early date too. So the forks have to be wrong as well.
	l := h.layout(I, size)
	plainResources := l.rsrc.size > 0 && int64(len(head)) >= size
	return restored.u32(atModified) >= firstDate && (!l.fits(size) || plainResources) && restored.isPlausibleI(size)
}

// diagnoseForks looks for a transfer in text mode that spared the header. It
// reads on only while the file looks suspect.
func (in input) diagnoseForks(l layout) error {
	end := l.end()
	switch exact := in.size == end || in.size == padded(end); {
	case !exact && in.hasGrown(l):
		return textModeError(grew)
	case !exact && in.hasShrunk(l):
		return textModeError(shrank)
	case in.lacksLineEnd():
		return textModeError(replaced)
	}
	return nil
}

// lineEnds counts line ends across blocks.
type lineEnds struct {
	cr, lf, pairs int64
	last          byte
}

func (e *lineEnds) add(b []byte) {
	if len(b) == 0 {
		return
	}
	e.cr += int64(bytes.Count(b, []byte("\r")))
	e.lf += int64(bytes.Count(b, []byte("\n")))
	e.pairs += int64(bytes.Count(b, []byte("\r\n")))
	if e.last == '\r' && b[0] == '\n' {
		e.pairs++
	}
	e.last = b[len(b)-1]
}

// hasGrown reports that every CR, or every LF, is part of a pair, and that the
// pairs explain why the file is too long.
func (in input) hasGrown(l layout) bool {
	var e lineEnds
	if in.size < l.end() || !format.Scan(in.r, 0, in.size, func(b []byte) bool {
		e.add(b)
		return e.lf == e.pairs || e.cr <= e.pairs+1 // a block may end inside a pair
	}) {
		return false
	}
	if e.pairs == 0 || e.lf != e.pairs && e.cr != e.pairs || in.size-e.pairs > padded(l.end()) {
		return false
	}
	exact := in.size-e.pairs == l.end() || in.size-e.pairs == padded(l.end())
	// A last fork without padding may itself end in a line end that grew.
	if in.onlyAddsLineEnd(l) && (!exact || l.end() < padded(l.end())) {
		return false
	}
	if in.size%blockSize == 0 {
		// This may be a DOS text with extra padding.
		return exact && !in.isPaddingFrom(l.end())
	}
	return exact || !in.isPaddingFrom(l.end()) || l.rsrc.size > 0 && !in.isResourceFork(l.rsrc)
}

// onlyAddsLineEnd reports the CR LF that some servers put after a whole file.
func (in input) onlyAddsLineEnd(l layout) bool {
	const lineEnd = "\r\n"
	end := padded(l.end())
	return in.size == end+int64(len(lineEnd)) && string(in.at(end, in.size-end)) == lineEnd
}

// hasShrunk reports a file without CR LF pairs that is a few bytes short. Its
// padding would otherwise hide the loss.
func (in input) hasShrunk(l layout) bool {
	short := padded(l.end()) - in.size
	if short <= 0 || in.size < l.end() && in.size <= l.rsrc.offset || in.isResourceFork(l.rsrc) {
		return false
	}
	var e lineEnds
	return format.Scan(in.r, 0, in.size, func(b []byte) bool { e.add(b); return e.pairs == 0 }) && short <= max(e.cr, e.lf)
}

// lacksLineEnd reports a file in which all byte values occur but CR, or all but
// LF, while the other of the two is as common as both would be.
func (in input) lacksLineEnd() bool {
	const (
		minVariety = 128 // of the sample, to pass over text
		minCount   = 16  // of the values around the missing one
	)
	hasCR, hasLF := bytes.IndexByte(in.head, '\r') >= 0, bytes.IndexByte(in.head, '\n') >= 0
	if hasCR == hasLF {
		return false
	}
	var h histogram
	if h.add(in.head); h.variety() < minVariety {
		return false
	}
	if !format.Scan(in.r, int64(len(in.head)), in.size, func(b []byte) bool { h.add(b); return h['\r'] == 0 || h['\n'] == 0 }) {
		return false
	}
	around := min(h['\t'], h['\v'], h['\f'], h['\r'+1])
	return h.variety() == len(h)-1 && around >= minCount && h['\r']+h['\n'] > around
}

type histogram [256]int64

func (h *histogram) add(b []byte) {
	for _, v := range b {
		h[v]++
	}
}

func (h *histogram) variety() (n int) {
	for _, times := range h {
		n += count(times > 0)
	}
	return n
}
